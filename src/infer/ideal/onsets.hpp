#pragma once

#include "infer/waves/decomposition.hpp"

namespace nwbstim::inference {

/// A converter hides the onset of a gentle ramp, but the line through its whole staircase tells it.
/// Moves the start of each such ramp to where that line leaves zero. False if none moved.
bool place_onsets(Terms& terms, const Decomposition& decomposition, std::span<const double> values,
                  const Clock& clock, const Tolerance& tolerance);

}  // namespace nwbstim::inference
