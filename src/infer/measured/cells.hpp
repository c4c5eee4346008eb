#pragma once

#include "infer/measured/segments.hpp"

namespace nwbstim::inference {

/// A stretch in which the stimulus is one level, or one line.
struct Cell : Stretch {
  bool sloped = false;
};

/// The stretches between jumps and ramps, and the ramps. Jumps below `least` σ, and ramps below
/// four times that and 16 σ, may be hum or drift.
std::vector<Cell> cells_of(const std::vector<Segment>& segments, const Measurement& measurement,
                           double least);

/// What the values are off the level or line of their cell; NaN outside the cells.
Column within_cells(std::span<const double> values, const std::vector<Cell>& cells);

}  // namespace nwbstim::inference
