#pragma once

#include "compare/noise.hpp"
#include "compare/stretch.hpp"

namespace nwbstim::comparison {

/// The staircase is cut at this share of the thresholds. A needless stair is joined to its
/// neighbour later, but an edge that was missed would stay in the noise estimate and raise the
/// thresholds.
inline constexpr double stair_sensitivity = 0.75;

/// A stretch within which the mean does not change significantly.
struct Stair : Stretch {
  double level = 0;
};

/// A trace without its noise. A slope or a spike takes many short stairs.
using Staircase = std::vector<Stair>;

/// Cuts the trace wherever a contrast exceeds `stair_sensitivity` times its threshold, with the
/// shortest windows first.
Staircase fit_staircase(std::span<const double> values, const Thresholds& thresholds);

/// What the staircase leaves of the values.
Column residual_of(std::span<const double> values, const Staircase& stairs);

}  // namespace nwbstim::comparison
