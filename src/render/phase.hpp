#pragma once

#include <cmath>
#include <nwbstim/formula.hpp>

#include "support/double_double.hpp"

namespace nwbstim {

/// The phase of an oscillation. An hour at 1 kHz is 3.6 million cycles, which a double holds to
/// 3e-9 rad only, so whole cycles are dropped in extended precision.
class Phase {
 public:
  explicit Phase(const formula::Oscillation& wave) : scale_(wave.frequency), bend_(wave.dfdt / 2) {
    if (wave.phase != 0) {
      initial_ = fraction(wave.phase / radians_per_cycle);
    }
    if (wave.growth != 0) {
      const auto leading = static_cast<double>(wave.growth);
      growth_ = {leading, static_cast<double>(wave.growth - leading) + wave.growth_remainder};
      scale_ = scale_ / growth_;
    }
  }

  /// In cycles, from -0.5 to 0.5.
  [[nodiscard]] double at(DoubleDouble tau) const {
    double cycles =
        initial_ + fraction(scale_ * (growth_.high == 0 ? tau : exp_minus_one(growth_ * tau)));
    if (bend_ != 0) {
      cycles += fraction(bend_ * tau * tau);
    }
    return cycles - std::rint(cycles);
  }

 private:
  static double fraction(DoubleDouble cycles) {
    return (cycles.high - std::rint(cycles.high)) + cycles.low;
  }

  double initial_ = 0;
  DoubleDouble growth_;
  DoubleDouble scale_;
  double bend_;
};

inline double frequency_at(const formula::Oscillation& wave, double tau) {
  return wave.growth == 0 ? wave.frequency + wave.dfdt * tau
                          : wave.frequency * std::exp(static_cast<double>(wave.growth) * tau);
}

}  // namespace nwbstim
