// Takes a measured trace apart. The model is `samples = stimulus + ripple + drift + artefacts +
// noise`, where the stimulus is a staircase (staircase.hpp) whose edges have one rise time.
#include "compare/measurement.hpp"

#include "compare/ripple.hpp"
#include "compare/rise_time.hpp"

namespace nwbstim::comparison {
namespace {

/// In standard deviations of the noise, how far a baseline may drift steadily during a sweep.
constexpr double most_steady_drift = 5;
/// Drift shows in the stairs that last at least this part of the sweep.
constexpr std::size_t shortest_drift_stair = 8;
/// How often ripple is fitted. The second fit knows the steps that the first one uncovered.
constexpr int ripple_fits = 2;
/// The share of the ripple that its fit may miss beside edges and spikes.
constexpr double ripple_left = 0.05;
/// In standard errors. A smaller slope is left alone, since removing it would only add error.
constexpr double least_drift_significance = 4;

/// The levels that last longer than a spike, one after another.
Column lasting_levels(std::span<const double> values, double interval) {
  const std::size_t block = std::min(samples_in(longest_spike, interval), values.size());
  Column medians;
  Column part;
  for (std::size_t at = 0; at + block <= values.size(); at += block) {
    part.assign(&values[at], &values[at] + block);
    medians.push_back(median(part));
  }
  return medians;
}

/// The noise outside the artefacts. It is never less than what removing the ripple may have left.
Noise noise_of(std::span<const double> values, const Measurement& trace) {
  const double ripple = trace.interference.empty() ? 0 : std::sqrt(mean_square(trace.interference));
  return estimate_noise(outside(values, trace.artefacts), trace.noise.interval, trace.noise.count,
                        ripple_left * ripple);
}

/// Adds the slope that all long stairs share to the interference, unless it is steep enough for a
/// ramp.
void remove_steady_drift(Measurement& trace, const Staircase& stairs) {
  LineFit pooled;
  for (const Stair& stair : stairs) {
    if (stair.size() < trace.values.size() / shortest_drift_stair) {
      continue;
    }
    const double middle = static_cast<double>(stair.begin + stair.end - 1) / 2;
    for (std::size_t i = stair.begin; i < stair.end; ++i) {
      pooled.xx += square(static_cast<double>(i) - middle);
      pooled.xy += (static_cast<double>(i) - middle) * (trace.values[i] - stair.level);
    }
  }
  const auto n = static_cast<double>(trace.values.size());
  const double slope = pooled.slope();
  const double white_sigma = trace.noise.standard_error(trace.values.size()) * std::sqrt(n);
  if (std::abs(slope) * std::sqrt(pooled.xx) < least_drift_significance * white_sigma ||
      std::abs(slope) * n > most_steady_drift * trace.noise.sigma()) {
    return;
  }
  trace.interference.resize(trace.values.size());
  for (std::size_t i = 0; i < trace.values.size(); ++i) {
    const double drift = slope * (static_cast<double>(i) - n / 2);
    trace.values[i] -= drift;
    trace.interference[i] += drift;
  }
}

}  // namespace

Measurement measure(std::span<const double> samples, double interval) {
  Measurement trace;
  trace.noise.interval = interval;
  trace.noise.count = count_of(samples);
  const Column levels = lasting_levels(samples, interval);
  const auto [lowest, highest] = std::ranges::minmax(levels);
  trace.span = highest - lowest;
  // A slow sine shows in the levels too, where looking for it takes far less time.
  const bool may_be_sine = !find_slow_sine(levels, static_cast<double>(samples.size()) * interval /
                                                       static_cast<double>(levels.size()))
                                .empty();
  const Column sine = may_be_sine ? find_slow_sine(samples, interval) : Column{};
  const auto noise_beside_sine = [&](Column values) {
    subtract(values, sine);
    return noise_of(values, trace);
  };
  Column without_ripple(samples.begin(), samples.end());
  // Ripple hides small steps and spikes, and those disturb its fit. So they are found in turn.
  Staircase stairs;
  for (int round = 0;; ++round) {
    trace.noise = noise_beside_sine(without_ripple);
    const Staircase with_spikes = fit_staircase(without_ripple, trace.thresholds());
    trace.artefacts =
        find_artefacts(without_ripple, samples, with_spikes, trace.noise, trace.thresholds());
    trace.values = bridged(without_ripple, trace.artefacts, trace.noise.sigma());
    if (!trace.artefacts.empty()) {
      trace.noise = noise_beside_sine(trace.values);
    }
    const auto [low, high] = std::ranges::minmax(trace.values);
    // Noise widens the range by one threshold at each end.
    trace.span = std::max(high - low - 2 * trace.thresholds().level(1), 0.0);
    stairs = fit_staircase(trace.values, trace.thresholds());
    if (round == ripple_fits || !sine.empty()) {
      break;
    }
    const Column ripple = find_ripple(without_ripple, {stairs, with_spikes, trace.artefacts},
                                      trace.thresholds().floor(), interval);
    if (ripple.empty()) {
      break;
    }
    trace.interference.resize(samples.size());
    add(trace.interference, ripple);
    subtract(without_ripple, ripple);
  }
  // A train inflates the noise of the values, and a ramp that of what the staircase leaves.
  trace.noise.lower_to(noise_of(residual_of(trace.values, stairs), trace));
  remove_steady_drift(trace, fit_staircase(trace.values, trace.thresholds()));
  trace.rise = rise_time(trace.values, trace.artefacts, trace.noise);
  return trace;
}

}  // namespace nwbstim::comparison
