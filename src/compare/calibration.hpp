#pragma once

#include "compare/measurement.hpp"

namespace nwbstim::comparison {

/// What a rig does to any command: it scales, shifts and delays it a little.
struct Calibration {
  double gain = 1;
  double offset = 0;         ///< at the level where the description begins
  std::ptrdiff_t delay = 0;  ///< samples

  /// The description as the rig would have recorded it, if its edges were sharp.
  [[nodiscard]] Column apply(std::span<const double> described) const;
};

/// The calibration that fits best, within what a sound rig may be off by. `span` is that of the
/// whole description.
Calibration calibrate(const Measurement& trace, std::span<const double> described, double span);

}  // namespace nwbstim::comparison
