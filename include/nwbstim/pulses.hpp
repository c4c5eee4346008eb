#pragma once

#include <nwbstim/stimulus.hpp>

/// \file
/// What follows from components without rendering a sample.

namespace nwbstim {

/// One pulse. Its times are in seconds, and its amplitude is in the SI unit of the stimulus.
struct Pulse {
  double time = 0;  ///< of its onset, from the first sample of the series
  double duration = 0;
  double amplitude = 0;
  /// Tells whether all three numbers are exactly equal.
  bool operator==(const Pulse&) const = default;
};

/// Calls `visit(pulse, component)` for each pulse of each square pulse, train, pulse series and
/// biphasic pulse (two), through sums and repeats, as far as it begins before `until`. Under a
/// product or an absolute value, the amplitude is that of the operator in the middle of the pulse.
/// In a Poisson train, a child of any other type counts as a pulse too, so each event is listed.
///
/// The pulses come in the order of the components, not of time. Throws as the constructor of
/// PreparedStimulus does.
void for_each_pulse(const Stimulus& stimulus,
                    const std::function<void(const Pulse&, const Component&)>& visit,
                    Seconds until = formula::forever);

/// Returns all the pulses that `for_each_pulse` visits, in order of time.
std::vector<Pulse> pulses(const Stimulus& stimulus);

/// Returns the integral over time from `from` to `to`, in the unit of the stimulus times seconds.
/// For a current, that is its charge in coulombs. Throws InputError if neither `to` nor the
/// stimulus' end is finite, and throws as `value_at` does if the stimulus cannot be evaluated.
double integral(const Stimulus& stimulus, Seconds from, Seconds to);

}  // namespace nwbstim
