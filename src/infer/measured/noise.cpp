#include "infer/measured/noise.hpp"

#include "infer/pieces/statistics.hpp"

namespace nwbstim::inference {
namespace {

/// The sizes of the values that are finite.
Column sizes_of(Column values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  for (double& value : values) {
    value = std::abs(value);
  }
  return values;
}

Column changes_in(std::span<const double> block) {
  Column changes(block.size() - 1);
  std::transform(block.begin() + 1, block.end(), block.begin(), changes.begin(), std::minus<>());
  return sizes_of(std::move(changes));
}

/// The standard deviation, from the sizes up to `limit`.
double trimmed_deviation(const Column& values, double limit) {
  if (values.size() < 8) {
    return NAN;
  }
  double sum = 0;
  double n = 0;
  for (const double value : values) {
    sum += value <= limit ? square(value) : 0;
    n += value <= limit ? 1 : 0;
  }
  return 1.03 * std::sqrt(sum / n);  // for the tails of a normal distribution
}

/// From where on the `sizes` of sums over a block's samples are outliers. It reorders them.
double limit_of(Column& sizes, std::span<const double> block) {
  const double limit = 2.7 * quantile(sizes, 0.68);
  const auto small = std::ranges::count_if(sizes, [&](double size) { return size < limit / 24; });
  if (static_cast<double>(small) <= 0.3 * static_cast<double>(sizes.size())) {
    return limit;
  }
  // The edges of a fast train spoil most sums, and the small ones are the noise. Coarse counts look
  // alike, but between their changes the samples lie still, or follow hum that was taken out.
  Column bends;
  for (std::size_t i = 2; i < block.size(); ++i) {
    bends.push_back(block[i] - 2 * block[i - 1] + block[i - 2]);
  }
  bends = sizes_of(std::move(bends));
  Column changes = changes_in(block);
  const bool is_rough = median(changes) > 0 && median(bends) > 0.5 * median(changes);
  return is_rough ? std::min(limit, std::max(12 * quantile(sizes, 0.3), 6 * quantile(changes, 0.8)))
                  : limit;
}

/// Differences d at one lag obey d[i − lag] + d[i + lag] = c d[i] along any one line or sine. What
/// is left of that is noise, also where it is too smooth to show between neighbours.
double unpredictable_part(std::span<const double> block, std::size_t lag) {
  const auto change = [&](std::size_t i) { return block[i + lag] - block[i]; };
  double along = 0;
  double squares = 0;
  for (std::size_t i = lag; i + 2 * lag < block.size(); ++i) {
    if (const double sides = change(i - lag) + change(i + lag); std::isfinite(sides)) {
      along += sides * change(i);
      squares += square(change(i));
    }
  }
  double least = NAN;
  for (const double c : {squares > 0 ? along / squares : -1, 2.0}) {
    Column left;
    left.reserve(block.size());
    for (std::size_t i = lag; i + 2 * lag < block.size(); ++i) {
      left.push_back(change(i - lag) + change(i + lag) - c * change(i));
    }
    left = sizes_of(std::move(left));
    least = std::fmin(
        least, trimmed_deviation(left, limit_of(left, block)) / std::sqrt(2 + 2 * square(1 + c)));
  }
  return least;
}

/// With coarse counts most neighbours are equal, and the others no outliers.
double between_neighbours(std::span<const double> block) {
  Column changes = changes_in(block);
  const double limit = std::max(2.7 * quantile(changes, 0.68), 1.3 * quantile(changes, 0.96));
  return trimmed_deviation(changes, limit) / std::sqrt(2.0);
}

double untrimmed_between_neighbours(std::span<const double> block) {
  return trimmed_deviation(changes_in(block), INFINITY) / std::sqrt(2.0);
}

/// The quieter blocks speak for the noise: the others may hold stimulus.
constexpr double quieter = 0.25;

Column in_blocks(std::span<const double> values, std::size_t size,
                 double (*deviation)(std::span<const double>)) {
  constexpr std::size_t most_blocks = 64;
  size = std::min(size, values.size());
  const std::size_t stride = std::max(
      {values.size() < 16 * size ? size / 2 : size, values.size() / most_blocks, std::size_t{1}});
  Column sigmas;
  for (std::size_t i = 0; size > 0 && i + size <= values.size(); i += stride) {
    if (const double sigma = deviation(values.subspan(i, size)); !std::isnan(sigma)) {
      sigmas.push_back(sigma);
    }
  }
  return sigmas;
}

/// The standard deviation of means of `width` samples, about the line through their neighbours.
double spread_of_means(std::span<const double> values, std::size_t width) {
  const auto mean_from = [&](std::size_t i) { return mean_of(values.subspan(i, width)); };
  Column bends;
  const std::size_t stride = std::max(width, values.size() / 512);
  for (std::size_t i = 0; i + 3 * width <= values.size(); i += stride) {
    bends.push_back(std::abs(mean_from(i) - 2 * mean_from(i + width) + mean_from(i + 2 * width)));
  }
  std::erase_if(bends, [](double bend) { return std::isnan(bend); });
  return bends.size() < 12 ? 0 : median(bends) / 0.6745 / std::sqrt(6.0);
}

}  // namespace

bool is_restless(std::span<const double> values, double interval) {
  constexpr std::size_t fewest_samples = 32;
  double runs = 0;
  double samples = 0;
  std::size_t longest = 0;
  const auto [low, high] = range_of(values);
  for (std::size_t i = 0, end = 0; i < values.size(); i = end) {
    end = end_of_run(values, i);
    const auto length = static_cast<double>(end - i);
    const bool clipped = (values[i] == low || values[i] == high) && i > 0 && end < values.size() &&
                         length * interval < longest_clipping;
    runs += std::isnan(values[i]) ? 0 : 1;
    samples += std::isnan(values[i]) ? 0 : length;
    longest = clipped ? longest : std::max(longest, end - i);
  }
  // Coarse counts repeat by chance. A run is still if that chance comes nowhere near explaining it.
  const double repeats = 1 - (runs - 1) / (samples - static_cast<double>(longest));
  const double by_chance = repeats > 0 ? 2 * std::log(1e6 * samples) / -std::log(repeats) : 0;
  return samples >= fewest_samples && runs >= samples / 20 &&
         static_cast<double>(longest) < std::min(8 + by_chance, samples / 4);
}

Noise estimate_noise(std::span<const double> values) {
  Column fine = in_blocks(values, 192, between_neighbours);
  Column untrimmed = in_blocks(values, 192, untrimmed_between_neighbours);
  const double neighbours = 1.04 * quantile(fine, quieter);
  const auto across = [&](std::size_t size) {
    Column coarse = in_blocks(values, size, [](std::span<const double> block) {
      return unpredictable_part(block, std::max<std::size_t>(block.size() / 20, 1));
    });
    return quantile(coarse, quieter);
  };
  Noise noise{.sigma = 1.07 * across(192)};
  if (noise.sigma > 1.4 * neighbours) {  // smooth noise shows in full only at a longer lag
    noise.sigma = std::min(std::max(noise.sigma, 1.15 * across(768)), 12 * neighbours);
  }
  noise.quietest = noise.sigma * quantile(untrimmed, 0) / neighbours;
  if (!(noise.sigma > 0)) {
    return {};
  }
  constexpr std::size_t width = 48;
  const double correlation = std::clamp(1 - square(neighbours / noise.sigma), 0.0, 0.95);
  const double expected = square(noise.sigma) * (1 + correlation) / (1 - correlation);
  const double seen = width * square(spread_of_means(values, width));
  noise.long_run =
      seen == 0 ? expected
                : std::clamp(seen, std::max(square(noise.sigma), expected / 8), 2 * expected);
  return noise;
}

}  // namespace nwbstim::inference
