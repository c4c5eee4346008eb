#include "infer/measured/cleaning.hpp"

#include <numbers>

#include "infer/measured/drift.hpp"
#include "infer/measured/hum.hpp"
#include "infer/measured/spikes.hpp"
#include "infer/measured/tones.hpp"
#include "infer/measured/wakes.hpp"

namespace nwbstim::inference {
namespace {

/// In σ, the least jump that is neither hum nor drift.
constexpr double least_jump = 2;

bool is_nil(const Interference& hum) {
  return std::ranges::all_of(hum.values, [](double value) { return value == 0; });
}

/// Whether most of it is above about 1 kHz, as its changes from sample to sample tell.
bool is_ripple(const Interference& hum, double interval) {
  double squares = 0;
  double changes = 0;
  for (std::size_t i = 1; i < hum.values.size(); ++i) {
    squares += square(hum.values[i]);
    changes += square(hum.values[i] - hum.values[i - 1]);
  }
  return changes > squares * square(2 * std::numbers::pi * 800 * interval);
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

  /// The samples of an edge count as little more than noise, and so do those of an artefact, unless
  /// it is ripple that was left in.
  [[nodiscard]] double cost(const Measurement& judge) const {
    const double variance = square(judge.noise.sigma);
    double cost = variance * static_cast<double>(measurement.clean.size());
    for (const Artefact& artefact : measurement.artefacts) {
      cost += variance * static_cast<double>(artefact.size()) *
              (artefact.is_too_long(measurement.interval) ? 15 : 0.5);
    }
    for (const Segment& segment : best) {
      cost += (segment.sloped ? 1.5 : 1) * segment_penalty(judge);
      for (std::size_t i = segment.begin; i < segment.end; ++i) {
        const double miss = measurement.clean[i] - segment.at(i);
        cost += std::isnan(miss) ? 0 : std::min(square(miss), 16 * variance) - variance;
      }
    }
    return cost;
  }

  /// Whether this is restless for a cycle or more in which the other is quiet. Hum goes on through
  /// the whole sweep, and a train at its frequency does not.
  [[nodiscard]] bool disturbs(const Attempt& other, double sigma) const {
    const std::size_t block = samples_in(25e-3, measurement.interval, 64, 1e6);
    const std::size_t last = measurement.clean.size() - std::min(block, measurement.clean.size());
    std::size_t disturbed = 0;
    for (std::size_t i = 0; i < last + block / 2 && last > 0; i += block / 2) {
      const Stretch stretch{std::min(i, last), std::min(i, last) + block};
      const LineFit quiet = fit_line(other.measurement.clean, stretch);
      const LineFit own = fit_line(measurement.clean, stretch);
      const double noise = quiet.n * square(sigma);
      if (2 * quiet.n > static_cast<double>(block) && own.n <= quiet.n &&
          quiet.squares() < 3 * noise && own.squares() > 2 * quiet.squares() + noise) {
        ++disturbed;
      }
    }
    return disturbed > last / block / 100;
  }

  /// By how many segments' worth this guess is better.
  [[nodiscard]] double gain_over(const Attempt& other) const {
    const Measurement& judge = measurement.noise.long_run < other.measurement.noise.long_run
                                   ? measurement
                                   : other.measurement;
    return (other.cost(judge) - cost(judge)) / segment_penalty(judge);
  }

  /// The hum, and any other tones, if only jumps and artefacts of `least` σ are no part of them.
  [[nodiscard]] Interference better_guess(double least) const {
    Column values = measurement.values;  // without the wakes, which regular spikes make a tone of
    std::ranges::transform(hum.values, values, values.begin(), std::plus<>());
    std::vector<Artefact> spikes = measurement.artefacts;
    std::erase_if(spikes,
                  [&](auto& spike) { return spike.peak < least * measurement.noise.sigma; });
    const std::vector<Cell> cells = cells_of(lasting, measurement, least);
    Column clean = without_artefacts(values, spikes);
    const Interference mains{fit_hum(clean, cells, measurement.interval)};
    mains.subtract_from(clean);
    Interference all = find_interference(within_cells(clean, cells), measurement.interval);
    all.values.resize(values.size());
    for (std::size_t i = 0; i < mains.values.size(); ++i) {
      all.values[i] += mains.values[i];
      all.amplitude = std::max(all.amplitude, std::abs(mains.values[i]));
    }
    return all;
  }

  Interference hum;
  Measurement measurement;
  std::vector<Segment> best;
  std::vector<Segment> lasting;
};

/// Tries the hum that `least` gives, and keeps it if it gains more than `needed`. Returns the gain.
double improve(Attempt& now, const Column& values, double least, double needed) {
  Interference guess = now.better_guess(least);
  if (is_nil(guess) && is_nil(now.hum)) {
    return needed;
  }
  Attempt next(values, now.measurement.interval, std::move(guess));
  const double gain =
      next.disturbs(now, now.measurement.noise.sigma) ? needed : next.gain_over(now);
  if (gain > needed) {
    now = std::move(next);
  }
  return gain;
}

/// A fit with the right cells is the best there is, so it has only to be about as good.
void refine(Attempt& now, const Column& values) {
  const std::size_t before = now.lasting.size();
  if (improve(now, values, least_jump, -1) > 1 && now.lasting.size() != before) {
    improve(now, values, least_jump, -1);
  }
}

/// Hum hides steps, and steps pass for hum. So each is found in turn.
Attempt without_hum(const Column& values, double interval) {
  const auto spikes = find_large_artefacts(without_trend(values, interval), interval);
  Attempt now(values, interval, find_interference(without_artefacts(values, spikes), interval));
  // A train at 50 Hz is as steady as hum.
  if (now.hum.amplitude > now.measurement.noise.sigma && !is_ripple(now.hum, interval)) {
    Attempt plain(values, interval, {});
    if (plain.gain_over(now) > 0 || now.disturbs(plain, now.measurement.noise.sigma)) {
      now = std::move(plain);
    }
  }
  refine(now, values);
  // Hum that is rich in harmonics looks like a train of small pulses.
  constexpr double large_jump = 12;
  if (now.lasting.size() > cells_of(now.lasting, now.measurement, large_jump).size() + 4 &&
      improve(now, values, large_jump, 0) > 0) {
    refine(now, values);
  }
  return now;
}

}  // namespace

Measurement clean_up(const Column& values, double interval) {
  Attempt found = without_hum(unclipped(values, interval), interval);
  Noise& noise = found.measurement.noise;
  // Many edges make the noise look larger than it is.
  const std::vector<Cell> cells = cells_of(found.lasting, found.measurement, least_jump);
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
