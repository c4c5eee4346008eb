#pragma once

#include <cmath>
#include <numbers>
#include <nwbstim/formula.hpp>

namespace nwbstim {

/// The phase at `tau` in cycles, from -0.5 to 0.5. An hour at 1 kHz is 3.6 million cycles, which a
/// double holds to 3e-9 rad only, so whole cycles are dropped in extended precision.
inline double phase_in_cycles(const formula::Oscillation& wave, long double tau) {
  const long double elapsed = wave.growth == 0 ? tau : std::expm1(wave.growth * tau) / wave.growth;
  const long double cycles = wave.phase * (std::numbers::inv_pi_v<long double> / 2) +
                             wave.frequency * elapsed + wave.dfdt * tau * tau / 2;
  const auto fraction = static_cast<double>(cycles - std::rint(static_cast<double>(cycles)));
  return fraction - std::rint(fraction);
}

inline double frequency_at(const formula::Oscillation& wave, double tau) {
  return wave.growth == 0 ? wave.frequency + wave.dfdt * tau
                          : wave.frequency * std::exp(static_cast<double>(wave.growth) * tau);
}

}  // namespace nwbstim
