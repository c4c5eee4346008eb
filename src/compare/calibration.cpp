// Fits `recorded(t) = first + offset + gain × (described(t − delay) − first)`, where `first` is the
// first described value. The levels and the delay depend on each other, so the levels are fitted
// before and after the delay.
#include "compare/calibration.hpp"

#include "compare/settling.hpp"

namespace nwbstim::comparison {
namespace {

/// A sound amplifier has its nominal gain to within this share.
constexpr double most_gain_error = 0.02;
/// The offset may be this share of the span, or this share of the level, whichever is more.
constexpr double most_offset_of_span = 0.02;
constexpr double most_offset_of_level = 0.01;
/// In seconds, how much later than its rise time an edge may reach half its height.
constexpr double most_latency = 4e-3;
/// The delay is fitted where the description changes most, on at most so many samples.
constexpr std::size_t most_changes = 4096;

std::size_t clamped(std::ptrdiff_t i, std::size_t n) {
  return static_cast<std::size_t>(
      std::clamp<std::ptrdiff_t>(i, 0, static_cast<std::ptrdiff_t>(n) - 1));
}

/// The delay with the least sum of squares. For an edge, that is where it reaches half its height.
/// Only the changes before sample `end` count.
std::ptrdiff_t fit_delay(const Measurement& trace, const Column& expected, std::size_t end) {
  const auto change = [&](std::size_t i) { return expected[i] - expected[i - 1]; };
  std::vector<std::size_t> changes;
  for (std::size_t i = 1; i < std::min(end, expected.size()); ++i) {
    if (change(i) != 0) {
      changes.push_back(i);
    }
  }
  if (changes.size() > most_changes) {
    std::ranges::nth_element(changes, changes.begin() + most_changes, std::greater<>(),
                             [&](std::size_t i) { return std::abs(change(i)); });
    changes.resize(most_changes);
  }
  // How the sum of squares grows, by half, if the delay goes from `delay` to one sample more.
  const auto growth = [&](std::ptrdiff_t delay) {
    double sum = 0;
    for (const std::size_t i : changes) {
      const double value =
          trace.values[clamped(static_cast<std::ptrdiff_t>(i) + delay, expected.size())];
      sum += change(i) * (value - expected[i] + change(i) / 2);
    }
    return sum;
  };
  // A trace cannot lead its command, but an edge that was read off the trace may seem to.
  constexpr double most_lead = 0.25;  // rise times
  const auto earliest = -static_cast<std::ptrdiff_t>(1 + most_lead * trace.rise);
  const auto latest = static_cast<std::ptrdiff_t>(trace.rise + most_latency / trace.noise.interval);
  std::ptrdiff_t best = 0;
  double least = 0;
  for (const std::ptrdiff_t step : {1, -1}) {
    double squares = 0;
    for (std::ptrdiff_t delay = step; delay >= earliest && delay <= latest; delay += step) {
      squares += step > 0 ? growth(delay - 1) : -growth(delay);
      best = squares < least ? delay : best;
      least = std::min(least, squares);
    }
  }
  return best;
}

/// Fits the gain and the offset. Samples count less where they may still be settling, or are far
/// off.
void fit_levels(Calibration& calibration, const Measurement& trace,
                std::span<const double> described, const Settling& settling, double span) {
  const Column delayed = Calibration{.delay = calibration.delay}.apply(described);
  const double least_tolerance = trace.thresholds().level(delayed.size());
  const Column expected = calibration.apply(described);
  const double outlier = trace.thresholds().level(1) + most_offset_of_span * span;
  LineFit fit;
  for (std::size_t i = 0; i < delayed.size(); ++i) {
    const std::size_t at =
        clamped(static_cast<std::ptrdiff_t>(i) - calibration.delay, delayed.size());
    const double allowance = settling.edge[at] + settling.creep[at];
    const double residual = trace.values[i] - expected[i];
    const double weight =
        1 / (1 + square(allowance / least_tolerance) + square(residual / outlier));
    fit.add({weight, delayed[i] - described.front(), trace.values[i] - described.front()});
  }
  calibration.fitted_gain = fit.xx > 0 ? fit.slope() : 1;
  calibration.gain = std::clamp(calibration.fitted_gain, 1 - most_gain_error, 1 + most_gain_error);
  // The gain acts on the first level too, which shows as an offset.
  const double level = std::abs(described.front());
  const double most_offset = std::max(most_offset_of_span * span, most_offset_of_level * level) +
                             std::abs(calibration.gain - 1) * level;
  calibration.offset = std::clamp(fit.at(0), -most_offset, most_offset);
}

}  // namespace

Column Calibration::apply(std::span<const double> described) const {
  Column expected(described.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const double value =
        described[clamped(static_cast<std::ptrdiff_t>(i) - delay, expected.size())];
    expected[i] = described.front() + offset + gain * (value - described.front());
  }
  return expected;
}

std::array<Calibration, 2> plausible_calibrations(const Measurement& trace,
                                                  std::span<const double> described, double span) {
  const Settling settling(described, trace.rise);
  Calibration calibration;
  fit_levels(calibration, trace, described, settling, span);
  calibration.delay = fit_delay(trace, calibration.apply(described), described.size());
  fit_levels(calibration, trace, described, settling, span);
  return {calibration, Calibration{.delay = calibration.delay}};
}

Calibration with_delay_before(std::size_t end, Calibration calibration, const Measurement& trace,
                              std::span<const double> described) {
  calibration.delay = 0;
  calibration.delay = fit_delay(trace, calibration.apply(described), end);
  return calibration;
}

}  // namespace nwbstim::comparison
