// The formulas of sines and chirps. The frequency of a linear chirp grows by the same amount in
// each second, and that of an exponential chirp by the same factor.
#include "infer/waves/wave.hpp"

#include <numbers>

namespace nwbstim::inference {
namespace {

/// In samples. A wave that is no longer than this has hardly more samples than numbers.
constexpr std::size_t longest_dropped_support = 12;
/// In radians. A wave whose first sample is this near to a zero may have started there.
constexpr double most_onset_phase = 0.2;
/// The time of that zero is known to this share of what one sample tells, since many were fitted.
constexpr double zero_time_share = 0.25;
/// It is a round time if such times are this share of an interval apart, and this many times its
/// uncertainty. Chance then rarely explains it.
constexpr double least_zero_spacing = 0.25;
constexpr double zero_spacing_widths = 30;
/// In radians. A wave that starts this near to half a cycle is one with a negative amplitude.
constexpr double inversion_margin = 0.01;

}  // namespace

double Wave::angle(double time) const {
  const double tau = time - origin;
  if (form == Form::exponential_chirp && chirp_rate != 0) {
    const double growth = chirp_rate / angular_frequency;
    return phase + angular_frequency * std::expm1(growth * tau) / growth;
  }
  return phase + tau * (angular_frequency + chirp_rate * tau / 2);
}

double Wave::angular_frequency_at(double time) const {
  const double gain = chirp_rate * (time - origin);
  return form == Form::exponential_chirp ? angular_frequency * std::exp(gain / angular_frequency)
                                         : angular_frequency + gain;
}

double Wave::phase_advance(Stretch stretch, const Clock& clock) const {
  return std::abs(angle(clock.time(stretch.end)) - angle(clock.time(stretch.begin)));
}

void Wave::move_origin(double time) {
  const double new_frequency = angular_frequency_at(time);
  phase = std::remainder(angle(time), 2 * std::numbers::pi);
  chirp_rate *= form == Form::exponential_chirp ? new_frequency / angular_frequency : 1;
  angular_frequency = new_frequency;
  origin = time;
}

void Wave::add_to(std::span<double> samples, Stretch part, double factor,
                  const Clock& clock) const {
  for (std::size_t i = part.begin; i < part.end; ++i) {
    samples[i] += factor * at(clock.time(i));
  }
}

void switch_off(Waves& waves, std::size_t w, Stretch stretch) {
  const Stretch support = waves[w].support;
  if (!support.overlaps(stretch)) {
    return;
  }
  const bool keeps_before = support.begin + longest_dropped_support < stretch.begin;
  const bool keeps_after = stretch.end + longest_dropped_support < support.end;
  if (keeps_before && keeps_after) {
    waves.push_back(waves[w]);
    waves.back().support.begin = stretch.end;
  }
  waves[w].support = keeps_before  ? Stretch{support.begin, stretch.begin}
                     : keeps_after ? Stretch{stretch.end, support.end}
                                   : Stretch{};
}

Term to_term(Wave wave, const Clock& clock, double tolerance) {
  constexpr double half_turn = std::numbers::pi;
  Term term{wave.form, clock.edge(wave.support.begin), clock.edge(wave.support.end)};
  if (wave.angular_frequency_at((term.start.best + term.end.best) / 2) < 0) {
    wave = {wave.form,
            wave.origin,
            wave.amplitude,
            half_turn - wave.phase,
            -wave.angular_frequency,
            -wave.chirp_rate};
  }
  // A wave that passes zero at a round time within half a sample of its onset started there.
  wave.move_origin(clock.choose(term.start).value);
  const double off = std::remainder(wave.phase, half_turn);
  const TimeEstimate zero = TimeEstimate::around(
      wave.origin - off / wave.angular_frequency,
      std::abs(tolerance / wave.amplitude / wave.angular_frequency * zero_time_share));
  if (std::abs(off) * wave.amplitude > tolerance && zero.best > term.start.low &&
      zero.best < term.start.high && std::abs(off) < most_onset_phase &&
      clock.choose(zero).spacing >
          std::max(least_zero_spacing * clock.interval(), zero_spacing_widths * zero.width())) {
    term.start = zero;
    wave.move_origin(clock.choose(term.start).value);
  }
  const bool inverted = std::abs(wave.phase) > half_turn - inversion_margin;
  term.amplitude = {inverted ? -wave.amplitude : wave.amplitude, 2 * tolerance};
  term.phase = inverted ? std::remainder(wave.phase, half_turn) : wave.phase;
  term.frequency = wave.angular_frequency / (2 * half_turn);
  const double end = wave.origin + clock.choose(term.end - wave.origin).value;
  term.chirp =
      (wave.form == Form::exponential_chirp ? wave.angular_frequency_at(end) : wave.chirp_rate) /
      (2 * half_turn);
  return term;
}

}  // namespace nwbstim::inference
