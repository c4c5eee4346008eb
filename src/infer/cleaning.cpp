#include "infer/cleaning.hpp"

#include "infer/drift.hpp"
#include "infer/hum.hpp"
#include "infer/spikes.hpp"
#include "infer/tones.hpp"
#include "infer/wakes.hpp"

namespace nwbstim::inference {
namespace {

/// In σ, the least jump that is neither hum nor drift.
constexpr double least_jump = 2;

bool is_nil(const Interference& hum) {
  return std::ranges::all_of(hum.values, [](double value) { return value == 0; });
}

Measurement measure(Column values, double interval, const Interference& hum) {
  hum.subtract_from(values);
  Measurement result{.values = std::move(values), .interval = interval};
  const Column rest = without_trend(result.values, interval);
  result.noise =
      estimate_noise(without_artefacts(result.values, find_large_artefacts(rest, interval)));
  hum.add_to(result.noise);
  result.artefacts = find_spikes(result.values, rest, result.noise.sigma, interval);
  bound_wakes(result.artefacts, result.values, interval);
  subtract_wakes(result.artefacts, result.values, result.noise.sigma, interval);
  result.clean = without_artefacts(result.values, result.artefacts);
  if (const Noise noise = result.artefacts.empty() ? Noise{} : estimate_noise(result.clean);
      noise.sigma > 0) {
    result.noise = noise;
    hum.add_to(result.noise);
  }
  return result;
}

/// The trace without one guess at its hum.
struct Attempt {
  Attempt(const Column& values, double interval, Interference guess)
      : hum(std::move(guess)),
        measurement(measure(values, interval, hum)),
        best(best_segments(measurement)),
        lasting(lasting_segments(best, measurement, measurement.noise.sigma / 2)) {}

  /// An artefact's samples count as noise.
  [[nodiscard]] double cost(const Measurement& judge) const {
    const auto masked =
        std::ranges::count_if(measurement.clean, [](double v) { return std::isnan(v); });
    double cost = square(judge.noise.sigma) * static_cast<double>(masked);
    for (const Segment& segment : best) {
      cost += segment.squares() + (segment.sloped ? 1.5 : 1) * segment_penalty(judge);
    }
    return cost;
  }

  /// The hum, and any other tones, if only jumps and artefacts of `least` σ are no part of them.
  [[nodiscard]] Interference better_guess(const Column& values, double least) const {
    std::vector<Artefact> spikes = measurement.artefacts;
    std::erase_if(spikes,
                  [&](auto& spike) { return spike.peak < least * measurement.noise.sigma; });
    const std::vector<Cell> cells = cells_of(lasting, least * measurement.noise.sigma);
    Column clean = without_artefacts(values, spikes);
    const Interference mains{fit_hum(clean, cells, measurement.interval)};
    mains.subtract_from(clean);
    Interference all = find_interference(within_cells(clean, cells), measurement.interval);
    all.values.resize(values.size());
    std::ranges::transform(mains.values, all.values, all.values.begin(), std::plus<>());
    return all;
  }

  Interference hum;
  Measurement measurement;
  std::vector<Segment> best;
  std::vector<Segment> lasting;
};

/// Hum hides steps, and steps pass for hum. So each is found in turn.
Attempt without_hum(const Column& values, double interval) {
  const auto spikes = find_large_artefacts(without_trend(values, interval), interval);
  Attempt now(values, interval, find_interference(without_artefacts(values, spikes), interval));
  // By how many segments' worth the guess is better.
  const auto improve = [&](double least) {
    Interference guess = now.better_guess(values, least);
    if (is_nil(guess) && is_nil(now.hum)) {
      return 0.0;
    }
    Attempt next(values, interval, std::move(guess));
    const double gain = (now.cost(next.measurement) - next.cost(next.measurement)) /
                        segment_penalty(next.measurement);
    if (gain > (least > least_jump ? 0 : -1)) {
      now = std::move(next);
    }
    return gain;
  };
  // Hum that is rich in harmonics looks like a train of small pulses.
  if (now.lasting.size() > cells_of(now.lasting, 12 * now.measurement.noise.sigma).size() + 4) {
    improve(12);
  }
  if (const std::size_t before = now.lasting.size();
      improve(least_jump) > 1 && now.lasting.size() != before) {
    improve(least_jump);
  }
  return now;
}

}  // namespace

Measurement clean_up(const Column& values, double interval) {
  Attempt found = without_hum(unclipped(values, interval), interval);
  Noise& noise = found.measurement.noise;
  // Many edges make the noise look larger than it is.
  const std::vector<Cell> cells = cells_of(found.lasting, least_jump * noise.sigma);
  const Column rest = within_cells(found.measurement.clean, cells);
  Noise left = estimate_noise(rest);
  found.hum.add_to(left);
  if (left.sigma > 0 && left.long_run < noise.long_run) {
    noise.sigma = std::max(left.sigma, noise.sigma / 4);
    noise.long_run = std::max(left.long_run, noise.long_run / 4);
  }
  noise.wander = estimate_wander(rest, cells, noise);
  subtract_drift(found.measurement, cells);
  return std::move(found.measurement);
}

}  // namespace nwbstim::inference
