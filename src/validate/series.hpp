#pragma once

#include "validate/outline.hpp"

namespace nwbstim {

/// What the specification language cannot say of a time series: that it has a timestamp for each
/// sample, and that a patch-clamp stimulus has a size that an amplifier could deliver.
void check_series(const Outline& outline, Findings& findings);

}  // namespace nwbstim
