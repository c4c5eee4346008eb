#pragma once

#include "infer/measured/cells.hpp"

/// The slow changes of a measured trace's baseline.
namespace nwbstim::inference {

/// From the changes between neighbouring means within each of the `cells`, beyond those that noise
/// makes. A few steps barely change the result.
double estimate_wander(std::span<const double> values, const std::vector<Cell>& cells,
                       const Noise& noise);

/// Where the baseline wanders, but no further than a description may be off, takes that out. A step
/// then has the height of its edges, and ends on the level from which it began.
void subtract_drift(Measurement& measurement, const std::vector<Cell>& cells);

}  // namespace nwbstim::inference
