// Estimates the noise for each window length from the robust spread of the contrasts, and turns it
// into thresholds. The largest of n normal values exceeds √(2 ln(n / α)) with a chance of less than
// α.
#include "compare/noise.hpp"

#include <bit>
#include <numbers>

#include "compare/running_sum.hpp"

namespace nwbstim::comparison {
namespace {

/// The chance that normal noise exceeds a threshold somewhere in a trace, for one window length.
constexpr double false_alarm_rate = 1e-4;
/// The share of the span that an amplifier may be off by. A pulse of 1% has to stand out from it.
constexpr double amplifier_error = 0.006;

/// The noise is estimated in up to this many parts of the trace.
constexpr std::size_t most_parts = 16;
/// A part needs this many windows for their median to withstand an edge or two.
constexpr std::size_t fewest_windows = 12;
/// More contrasts than this in a part add time and little precision.
constexpr std::size_t most_contrasts = 256;
/// Real noise has heavier tails than normal noise, of which this share lies within this many
/// standard deviations. Tails that are heavier by more than the last factor are edges or spikes.
constexpr double tail_share = 0.95;
constexpr double normal_tail = 1.96;
constexpr double most_tail_weight = 1.5;
/// The louder parts speak for the noise, since the thresholds have to hold there too.
constexpr double loud_part = 0.75;
/// A sweep begins or ends at rest. What is this much louder than the quieter end is stimulus.
constexpr double most_loudness = 2;

/// In seconds. Fluctuations of longer windows count as drift.
constexpr double longest_noise_window = 4e-3;
/// In standard deviations of the noise. A baseline that wanders further than this is stimulus.
constexpr double most_drift = 0.75;
/// In its own standard deviations, how far a baseline that wanders gets from its mean.
constexpr double drift_range = 3;

std::size_t scale_of(std::size_t width) { return std::bit_width(width) - 1; }

/// The spread of the contrasts at the samples [first, last]. A ramp only shifts them.
double spread_of_contrasts(const RunningSum& sums, std::size_t first, std::size_t last,
                           std::size_t width) {
  // An odd stride does not keep step with a train.
  const std::size_t stride = std::max(stride_for(width), (last - first) / most_contrasts) | 1U;
  Column contrasts;
  for (std::size_t at = first; at <= last; at += stride) {
    contrasts.push_back(sums.contrast(at, width));
  }
  const double core = robust_deviation(contrasts);
  return std::clamp(quantile(contrasts, tail_share) / normal_tail, core, most_tail_weight * core);
}

double contrast_noise(const RunningSum& sums, std::size_t width) {
  const std::size_t n = sums.size();
  const std::size_t parts = std::clamp<std::size_t>(n / (fewest_windows * width), 1, most_parts);
  Column spreads;
  for (std::size_t k = 0; k < parts; ++k) {
    spreads.push_back(
        spread_of_contrasts(sums, k * n / parts + width, (k + 1) * n / parts - width, width));
  }
  const double at_rest = std::min(spreads.front(), spreads.back());
  return std::min(quantile(spreads, loud_part), most_loudness * at_rest);
}

/// The number of window lengths that count as noise and not as drift.
std::size_t fast_scales(const Noise& noise) {
  const std::size_t longest = samples_in(longest_noise_window, noise.interval);
  return std::min(scale_of(longest) + 1, noise.contrasts.size());
}

/// How many standard deviations noise may reach in one of so many windows. With few of them the
/// standard deviation is itself uncertain, by about 1 / √windows, and twice that is added.
double critical_value(std::size_t n_samples, std::size_t width) {
  const double windows = std::max(static_cast<double>(n_samples) / static_cast<double>(width),
                                  static_cast<double>(fewest_windows));
  return std::sqrt(2 * std::log(windows / false_alarm_rate)) * (1 + 2 / std::sqrt(windows));
}

}  // namespace

// A window's mean is the mean of the next longer window, plus or minus half a contrast. So the
// variances of the contrasts add up to that of the mean.
double Noise::standard_error(std::size_t n) const {
  const std::size_t fast = fast_scales(*this);
  const std::size_t first = std::min(scale_of(n), contrasts.size() - 1);
  const std::size_t last = std::max(first, fast - 1);
  double variance = square(contrasts[last]) / 4;  // all longer windows, as for white noise
  for (std::size_t j = first; j <= last; ++j) {
    variance += square(contrasts[j]) / 4;
  }
  return std::sqrt(variance * std::ldexp(1.0, static_cast<int>(first)) / static_cast<double>(n));
}

double Noise::drift() const {
  const std::size_t fast = fast_scales(*this);
  double variance = 0;
  double beyond_white = 0;
  for (std::size_t j = fast; j < contrasts.size(); ++j) {
    beyond_white =
        square(contrasts[j]) -
        std::ldexp(square(contrasts[fast - 1]), static_cast<int>(fast - 1) - static_cast<int>(j));
    variance += beyond_white / 4;
  }
  // Windows that are too long to be measured are taken to vary as in a random walk.
  const double windows =
      std::ldexp(static_cast<double>(n_samples), 1 - static_cast<int>(contrasts.size()));
  variance = std::max(variance + beyond_white / 4 * (windows - 2), 0.0);
  return std::min(std::sqrt(variance), most_drift * sigma());
}

void Noise::lower_to(const Noise& other) {
  for (std::size_t j = 0; j < std::min(contrasts.size(), other.contrasts.size()); ++j) {
    contrasts[j] = std::min(contrasts[j], other.contrasts[j]);
  }
}

double count_of(std::span<const double> samples) {
  constexpr std::size_t most_seen = 4096;
  constexpr double small = 0.02;  // not the very smallest, since some files hold odd values
  Column changes;
  for (std::size_t i = 0; i < samples.size(); i += samples.size() / most_seen) {
    i = end_of_run(samples, i);
    if (i < samples.size()) {
      changes.push_back(std::abs(samples[i] - samples[i - 1]));
    }
  }
  return quantile(changes, small);
}

Noise estimate_noise(std::span<const double> values, double interval, double count,
                     double least_sigma) {
  const RunningSum sums(values);
  Noise noise{{}, values.size(), interval, count};
  // Rounding to counts hides noise of up to half a count.
  double least = std::max(count / 2, least_sigma) * std::numbers::sqrt2;
  double most = INFINITY;
  for (std::size_t width = 1; width == 1 || width * fewest_windows <= values.size(); width *= 2) {
    const double seen = values.size() < 2 ? 0 : contrast_noise(sums, width);
    noise.contrasts.push_back(std::clamp(seen, least, most));
    // At twice the length, white noise falls by √2, and the smoothest noise doubles.
    least = noise.contrasts.back() / std::numbers::sqrt2;
    most = noise.contrasts.back() * 2;
    if (2 * width > samples_in(longest_noise_window, interval)) {
      most = std::max(least, std::min(most, std::numbers::sqrt2 * most_drift * noise.sigma()));
    }
  }
  return noise;
}

Thresholds::Thresholds(const Noise& noise, double span)
    : floor_(std::max(amplifier_error * span, noise.count)), interval_(noise.interval) {
  const double drift = drift_range * noise.drift();
  for (std::size_t j = 0; j < noise.contrasts.size(); ++j) {
    const std::size_t width = std::size_t{1} << j;
    const double critical = critical_value(noise.n_samples, width);
    contrasts_.push_back(std::hypot(critical * noise.contrasts[j], floor_));
    // A level is never judged more strictly than the edges that would have to describe it.
    levels_.push_back(std::hypot(
        critical * std::max(noise.standard_error(width), noise.contrasts[j]), drift, floor_));
  }
  // Longer windows are too few to show their noise, but drift has a limit. Two windows may
  // drift in opposite directions.
  for (std::size_t width = 2 * widest(); 4 * width <= noise.n_samples; width *= 2) {
    contrasts_.push_back(std::hypot(2 * drift_range * most_drift * noise.sigma(), floor_));
  }
}

double Thresholds::contrast(std::size_t left, std::size_t right) const {
  const std::size_t last = std::min(scale_of(std::max(left, right)), contrasts_.size() - 1);
  const std::size_t first = std::min(scale_of(std::min(left, right)), last);
  // Each window brings half of a variance. The shorter also has the noise of all lengths between.
  const double shorter = *std::max_element(&contrasts_[first], &contrasts_[last] + 1);
  return first == last ? shorter : std::sqrt((square(shorter) + square(contrasts_[last])) / 2);
}

double Thresholds::leniency(std::size_t width) const {
  constexpr double spike_window = 0.5e-3;  // seconds; a pulse of 2 ms fills two longer windows
  constexpr double for_spikes = 1.5;
  return static_cast<double>(width) * interval_ < spike_window ? for_spikes : 1;
}

double Thresholds::level(std::size_t width) const {
  return levels_[std::min(scale_of(width), levels_.size() - 1)];
}

}  // namespace nwbstim::comparison
