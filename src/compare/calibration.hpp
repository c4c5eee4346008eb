#pragma once

#include <array>

#include "compare/measurement.hpp"

namespace nwbstim::comparison {

/// What a rig does to any command: it scales, shifts and delays it a little.
struct Calibration {
  double gain = 1;
  double offset = 0;         ///< at the level where the description begins
  std::ptrdiff_t delay = 0;  ///< samples
  /// The gain before it was limited to that of a sound rig. A creep may explain the rest.
  double fitted_gain = 1;

  /// The description as the rig would have recorded it, if its edges were sharp.
  [[nodiscard]] Column apply(std::span<const double> described) const;
};

/// The two rigs that may have played a description. The first has the gain, offset and delay with
/// the least squares, within what a sound rig may be off by. The second has true levels and only
/// that delay: a creep biases the fitted gain, so that a true rig need not pass as the first.
/// `span` is that of the whole description.
std::array<Calibration, 2> plausible_calibrations(const Measurement& trace,
                                                  std::span<const double> described, double span);

/// The calibration with the delay of those edges alone that come before sample `end`.
Calibration with_delay_before(std::size_t end, Calibration calibration, const Measurement& trace,
                              std::span<const double> described);

}  // namespace nwbstim::comparison
