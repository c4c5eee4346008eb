// Tells a measured trace from an ideal waveform. Noise of a count or more never holds still and
// cannot be predicted from the samples before. Smaller noise makes the samples flicker by one
// count.
#include "compare/is_measured.hpp"

#include <bitset>

#include "compare/peaks.hpp"

namespace nwbstim::comparison {
namespace {

/// Fewer samples say too little about their noise.
constexpr std::size_t fewest_samples = 32;
/// Noise is looked for in this many parts of the trace.
constexpr std::size_t n_parts = 16;

/// Whether the samples keep one value for longer than noise would by chance.
bool holds_still(std::span<const double> samples, double interval) {
  constexpr double chance = 1e-6;         // that a measured trace is taken for an ideal one
  constexpr double longest_share = 0.25;  // of the trace; no noise rests for so long
  constexpr double always_by_chance = 8;  // samples; smooth noise lingers at its turning points
  const auto [low, high] = range_of(samples);
  const auto n = static_cast<double>(samples.size());
  double runs = 0;
  double longest = 0;
  for (std::size_t i = 0, end = 0; i < samples.size(); i = end, ++runs) {
    end = end_of_run(samples, i);
    const auto length = static_cast<double>(end - i);
    const bool is_clipped_spike = (samples[i] == low || samples[i] == high) && i > 0 &&
                                  end < samples.size() && length * interval < longest_spike;
    longest = is_clipped_spike ? longest : std::max(longest, length);
  }
  // The length is doubled because some levels lie closer to a count than others.
  const double repeats = 1 - (runs - 1) / (n - longest);
  const double by_chance = repeats > 0 ? 2 * std::log(chance / n) / std::log(repeats) : 0;
  return !(longest < std::min(always_by_chance + by_chance, longest_share * n));
}

/// A dense train never holds still for long either, but it has only a few levels.
bool has_many_levels(std::span<const double> samples) {
  constexpr std::size_t many = 8;
  Column levels;
  for (std::size_t i = 0; i < samples.size() && levels.size() < many; i = end_of_run(samples, i)) {
    if (std::ranges::find(levels, samples[i]) == levels.end()) {
      levels.push_back(samples[i]);
    }
  }
  return levels.size() == many;
}

/// The error with which a sample follows from those 1, 2, 3, … times `lag` before it. Lines and
/// sums of a few sines follow exactly, and so does a chirp for a while.
double prediction_error(std::span<const double> samples, std::size_t first, std::size_t n,
                        std::size_t lag, std::size_t order) {
  const auto column = [&](std::size_t k) {
    Column changes(n);
    for (std::size_t i = 0; i < n; ++i) {
      changes[i] = samples[first + i + k * lag] - samples[first + i + order * lag];
    }
    return changes;
  };
  std::vector<Column> predictors{Column(n, 1.0)};
  for (std::size_t k = 1; k < order; ++k) {
    predictors.push_back(column(k));
  }
  Column error = column(0);
  const Column weights = least_squares(predictors, error).values;
  for (std::size_t k = 0; k < predictors.size(); ++k) {
    subtract_multiple(error, predictors[k], weights[k]);
  }
  return robust_deviation(error);
}

/// Whether most parts of the trace hold more than rounding beyond what can be predicted.
bool is_unpredictable(std::span<const double> samples, const Tolerance& tolerance) {
  constexpr std::size_t most_predicted = 128;       // samples; a chirp is like a sine for so long
  constexpr std::size_t samples_per_predictor = 4;  // with fewer, noise would be fitted too
  constexpr std::size_t most_predictors = 10;       // enough for four sines on a line
  constexpr std::size_t smooth_lag = 8;             // smooth noise shows only at a distance
  const std::size_t n = std::min(most_predicted, samples.size() / 2);
  const std::size_t order = std::min(most_predictors, n / samples_per_predictor);
  // The predictors are rounded too, which can double the 0.29 counts of rounding.
  constexpr double rounding_counts = 0.75;
  constexpr double rounding_floors = 4;  // the same for what arithmetic loses
  // `floor / arithmetic` is the peak, so the last term is the rounding of the largest sample.
  const double rounding = rounding_counts * tolerance.precision.step +
                          rounding_floors * tolerance.floor +
                          tolerance.floor * tolerance.precision.relative / Tolerance::arithmetic;
  for (const std::size_t lag : {std::size_t{1}, std::min(smooth_lag, n / order)}) {
    Column errors;
    for (std::size_t k = 0; k < n_parts; ++k) {
      const std::size_t first = k * (samples.size() - n - order * lag) / n_parts;
      errors.push_back(prediction_error(samples, first, n, lag, order));
    }
    if (median(errors) > rounding) {
      return true;
    }
  }
  return false;
}

/// Whether the samples keep flipping to the next count and back, as they do under noise that is
/// too small to move them all the time.
bool flickers(std::span<const double> samples) {
  constexpr double least_share = 0.1;        // of the changes; the crests of a sine are fewer
  constexpr std::size_t fewest_lengths = 6;  // the pulses of a train have one or two
  constexpr double fewest_counts = 16;       // in the largest sample; else it may be a trigger
  constexpr std::size_t fewest_parts = n_parts / 4;  // flicker pauses on levels that suit a count
  const double count = count_of(samples);
  std::bitset<n_parts> parts;
  std::bitset<64> lengths;
  double changes = 0;
  double of_one_count = 0;
  double flips = 0;
  for (std::size_t i = end_of_run(samples, 0), end = 0; i < samples.size(); i = end, ++changes) {
    end = end_of_run(samples, i);
    if (std::round(std::abs(samples[i] - samples[i - 1]) / count) != 1) {
      continue;
    }
    ++of_one_count;
    if (end < samples.size() && samples[end] == samples[i - 1]) {
      ++flips;
      parts.set(i * n_parts / samples.size());
      lengths.set(std::min(end - i, lengths.size() - 1));
    }
  }
  const bool is_everywhere = parts.count() >= fewest_parts && (parts[0] || parts[n_parts - 1]);
  if (!is_everywhere || 2 * of_one_count < changes || flips < least_share * changes) {
    return false;
  }
  const auto [low, high] = range_of(samples);
  const bool is_trigger =
      std::round((high - low) / count) == 1 && std::max(-low, high) < fewest_counts * count;
  return !is_trigger && (lengths[1] || lengths.count() >= fewest_lengths);
}

}  // namespace

bool is_measured(std::span<const double> samples, double interval, const Tolerance& tolerance) {
  return samples.size() >= fewest_samples &&
         ((!holds_still(samples, interval) && has_many_levels(samples) &&
           is_unpredictable(samples, tolerance)) ||
          flickers(samples));
}

}  // namespace nwbstim::comparison
