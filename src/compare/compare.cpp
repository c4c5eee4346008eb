// The verdict on a description of a sweep.
//
// 1. It is `exact` if it gives each sample to the precision of storage (tolerance.hpp).
// 2. If it does not, and the sweep has no noise of its own (is_measured.hpp), it is a `mismatch`.
//    So it is if a value is infinite, or if the sweep is a scaled copy of described noise.
// 3. Otherwise the sweep is taken apart into stimulus, noise, interference and artefacts, without a
//    look at the description (measurement.hpp).
// 4. The description is scaled, shifted and delayed as a sound rig may do it, and what it leaves of
//    the stimulus is tested (examination.hpp). If that passes, it is `within_noise`, and if it
//    fails, it is a `mismatch`.
#include <cstring>

#include "compare/compare_measured.hpp"
#include "compare/copied_samples.hpp"
#include "compare/examination.hpp"
#include "compare/is_measured.hpp"
#include "compare/tolerance.hpp"
#include "compare/trace_part.hpp"

namespace nwbstim {
namespace comparison {
namespace {

/// Samples at a time: both sides stay in the processor's cache.
constexpr std::int64_t block_size = 1 << 13;

/// What one pass over the residual shows.
struct Totals {
  double count = 0;
  double squares = 0;
  double max = 0;
  double peak = 0;    ///< of the recorded samples
  double excess = 0;  ///< the most by which the residual exceeds the precision of storage
  double lowest = formula::forever;  ///< of the described samples
  double highest = -formula::forever;

  void add(double recorded, double described, double repeats, const Tolerance& tolerance) {
    if (!std::isfinite(recorded) || !std::isfinite(described)) {
      excess = std::isnan(recorded) || std::isnan(described) ? excess : formula::forever;
      return;
    }
    const double residual = std::abs(recorded - described);
    count += repeats;
    squares += repeats * residual * residual;
    max = std::max(max, residual);
    peak = std::max(peak, std::abs(recorded));
    lowest = std::min(lowest, described);
    highest = std::max(highest, described);
    excess = std::max(excess, residual - tolerance.stored(recorded));
  }
};

bool is_constant(const double* values, std::size_t n) {
  // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): equal bits are what is asked
  return std::memcmp(values, values + 1, (n - 1) * sizeof(double)) == 0;
}

Totals total(const PreparedStimulus& stimulus, const Trace& trace) {
  constexpr std::size_t stride = 128;  // samples that are counted at once if they are all equal
  const Tolerance tolerance{trace.precision};
  Totals totals;
  for (TracePart part(stimulus, trace, block_size); part.advance();) {
    for (std::size_t at = 0; at < part.recorded.size(); at += stride) {
      const std::size_t n = std::min(stride, part.recorded.size() - at);
      const double* recorded = &part.recorded[at];
      const double* described = &part.described[at];
      if (is_constant(recorded, n) && is_constant(described, n)) {
        totals.add(*recorded, *described, static_cast<double>(n), tolerance);
        continue;
      }
      for (std::size_t i = 0; i < n; ++i) {
        totals.add(recorded[i], described[i], 1, tolerance);
      }
    }
  }
  return totals;
}

bool agrees(const PreparedStimulus& stimulus, const TracePart& part, std::size_t i,
            const Tolerance& tolerance) {
  const double recorded = part.recorded[i];
  const double residual = std::abs(recorded - part.described[i]);
  if (std::isinf(residual)) {
    return false;
  }
  if (!(residual > tolerance.on_plateau(recorded))) {
    return true;
  }
  // The gentler side gives the slope, so that an edge does not widen the tolerance.
  const double time = part.time(i);
  constexpr double probes_per_interval = 64;  // so that a probe crosses no other edge
  const double probe = part.interval() / probes_per_interval;
  const double here = stimulus.at(time);
  const double change = std::min(std::abs(stimulus.at(time + probe) - here),
                                 std::abs(stimulus.at(time - probe) - here));
  return change > 0 &&
         residual <= tolerance.on_slope(recorded, change / probe, time, part.interval());
}

std::optional<Fit::Departure> first_departure(const PreparedStimulus& stimulus, const Trace& trace,
                                              const Tolerance& tolerance) {
  // Two different waves cross now and then, which does not end the stretch.
  constexpr std::int64_t rejoined = 16;  // samples that agree
  std::optional<Fit::Departure> found;
  for (TracePart part(stimulus, trace, block_size); part.advance();) {
    for (std::size_t i = 0; i < part.recorded.size(); ++i) {
      const std::int64_t sample = part.sample(i);
      if (!found) {
        if (!agrees(stimulus, part, i, tolerance)) {
          found = part.departure(i, i + 1);
        }
      } else if (std::abs(part.recorded[i] - part.described[i]) >
                 tolerance.on_plateau(part.recorded[i])) {
        found->end_sample = sample + 1;
      } else if (sample >= found->end_sample + rejoined) {
        return found;
      }
    }
  }
  return found;
}

/// A family of steps that is summed in float32 misses zero by the rounding of its other sweeps:
/// 2⁻²⁴ of some nanoamperes, or of some hundred millivolts. No amplifier resolves that. If a
/// sweep is far smaller than that, its conversion is wrong, and it is judged at its own scale.
double residue_of_zero(std::string_view unit, double peak) {
  constexpr double current_residue = 2e-16;  // amperes
  constexpr double voltage_residue = 2e-8;   // volts
  constexpr double far_smaller = 128;
  const double residue = unit == units::amperes ? current_residue
                         : unit == units::volts ? voltage_residue
                                                : 0;
  return peak < residue && peak > residue / far_smaller ? residue : 0;
}

/// Whether the samples are the description at another scale, to the precision of storage. Noise
/// that is in both is then stimulus, and the trace has none of its own.
bool is_scaled_copy(const TracePart& part, const Tolerance& tolerance) {
  LineFit fit;
  for (std::size_t i = 0; i < part.recorded.size(); ++i) {
    fit.add(part.described[i], part.recorded[i] - part.described[i]);
  }
  const double spread = std::sqrt(fit.xx / fit.n);
  const double rounding = tolerance.on_plateau(fit.mean_x + spread) * std::sqrt(fit.n);
  return fit.squares() < square(rounding) &&
         is_measured(part.described, part.interval(), tolerance);
}

/// Turns a mismatch into `within_noise` if the trace is a measured one and no stimulus is left in
/// its residual. If some is, that is where the two part.
void allow_for_noise(Fit& fit, const PreparedStimulus& stimulus, const Trace& trace,
                     const Tolerance& tolerance, double span, const Measurement* known) {
  // A long trace is examined in parts. Each begins with the end of the one before, so that it knows
  // the edges that are still settling.
  constexpr std::int64_t part_size = 1 << 18;
  constexpr std::int64_t overlap = part_size / 4;
  Fit measured = fit;
  double widest = -1;  // the part where the description moves most gives the calibration
  for (TracePart part(stimulus, trace, part_size, overlap); part.advance();) {
    const std::size_t in_overlap = part.drop_unrecorded();
    if (in_overlap == part.recorded.size()) {
      continue;
    }
    const bool is_first_part = widest < 0;  // it decides whether the trace is a measured one
    if (is_first_part && (!is_measured(part.recorded, part.interval(), tolerance) ||
                          is_scaled_copy(part, tolerance))) {
      return;
    }
    const bool is_known = known != nullptr && trace.n_samples <= part_size;
    // The first half of the overlap only shows which edges are still settling. The second half is
    // tested again, so that a fault on the border lies within one part.
    const auto [calibration, failure] =
        examine(is_known ? *known : measure(part.recorded, part.interval()), part.recorded,
                part.described, span, in_overlap / 2);
    if (failure) {
      fit.departure = part.departure(part.first_large_residual(*failure), failure->end);
      return;
    }
    if (const auto [low, high] = std::ranges::minmax(part.described); high - low > widest) {
      widest = high - low;
      measured.gain = calibration.fitted_gain;
      measured.offset = calibration.offset;
      measured.delay = static_cast<double>(calibration.delay) * part.interval();
    }
  }
  fit = measured;
  fit.verdict = Verdict::within_noise;
  fit.departure.reset();
}

/// The size of a count, if counts were stored as floating-point values, and else 0.
double converter_step(const Trace& trace, const Tolerance& tolerance) {
  LatticeFinder finder;
  std::vector<double> block;
  for (std::int64_t at = 0; at < trace.n_samples && !finder.has_enough(); at += block_size) {
    block.resize(static_cast<std::size_t>(std::min(block_size, trace.n_samples - at)));
    trace.read_samples(at, block);
    finder.add(block);
  }
  return finder.step(tolerance);
}

}  // namespace

Fit compare(const Stimulus& stimulus, const Trace& trace, const Measurement* known) {
  const PreparedStimulus prepared(trace.rate > 0 ? stimulus.for_series(stimulus.unit(), trace.rate)
                                                 : stimulus);
  const Totals totals = total(prepared, trace);
  Fit fit{.rms = std::sqrt(totals.squares / std::max(totals.count, 1.0)),
          .max = totals.max,
          .sampled_fraction = copied_fraction(stimulus, trace)};
  Tolerance tolerance = Tolerance::of(trace.precision, totals.peak);
  tolerance.floor = std::max(tolerance.floor, residue_of_zero(trace.unit, totals.peak));
  if (totals.excess <= tolerance.floor) {
    return fit;
  }
  tolerance.precision.step = std::max(tolerance.precision.step, converter_step(trace, tolerance));
  fit.departure = first_departure(prepared, trace, tolerance);
  fit.verdict = fit.departure ? Verdict::mismatch : Verdict::exact;
  if (fit.departure && std::isfinite(totals.excess)) {
    allow_for_noise(fit, prepared, trace, tolerance, totals.highest - totals.lowest, known);
  }
  return fit;
}

}  // namespace comparison

Fit compare(const Stimulus& stimulus, const Trace& trace) {
  return comparison::compare(stimulus, trace, nullptr);
}

}  // namespace nwbstim
