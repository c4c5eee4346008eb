#pragma once

#include <nwbstim/stimulus.hpp>

/// What follows from components without rendering a sample.
namespace nwbstim {

struct Pulse {
  double time = 0;  ///< of its onset, from the first sample of the series
  double duration = 0;
  double amplitude = 0;
  bool operator==(const Pulse&) const = default;
};

/// Calls `visit(pulse, component)` for each pulse of each square pulse, train, pulse series and
/// biphasic pulse (two), through sums and repeats, as far as it begins before `until`. Under a
/// product or an absolute value, the amplitude is that of the operator in the middle of the pulse.
/// In a Poisson train, a child of any other type counts as a pulse too, so each event is listed.
void for_each_pulse(const Stimulus& stimulus,
                    const std::function<void(const Pulse&, const Component&)>& visit,
                    Seconds until = formula::forever);

/// The same pulses, in order of time.
std::vector<Pulse> pulses(const Stimulus& stimulus);

/// The integral over time from `from` to `to`: for a current, its charge in coulombs.
double integral(const Stimulus& stimulus, Seconds from, Seconds to);

}  // namespace nwbstim
