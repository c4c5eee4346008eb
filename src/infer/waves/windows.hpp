#pragma once

#include "infer/waves/fit.hpp"

namespace nwbstim::inference {

/// The stretches of a curve without a jump or a sharp bend, which stand out in the fourth
/// difference.
StraightSegments smooth_segments(std::span<const double> y, Stretch curve, double tolerance);

/// Where to look for waves in a curve whose `longest` smooth stretch this is, from long windows
/// down to a few samples: sums of sines need long ones, chirps short ones.
std::vector<Stretch> windows_in(Stretch curve, Stretch longest, Effort effort);

}  // namespace nwbstim::inference
