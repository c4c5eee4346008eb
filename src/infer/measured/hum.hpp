#pragma once

#include "infer/measured/cells.hpp"

namespace nwbstim::inference {

/// The mains and their harmonics at each sample, fitted along with the cells; empty if there is
/// no hum. Unlike a search for steady tones, this needs only a cycle or two. NaN marks a sample
/// that is left out, and `interval` is in seconds.
Column fit_hum(std::span<const double> values, const std::vector<Cell>& cells, double interval);

}  // namespace nwbstim::inference
