#pragma once

#include <limits>

/// \file
/// Rounding to decimal digits.

namespace nwbstim {

/// Rounds `value` to `digits` significant digits of itself or of `scale`, whichever is larger, as
/// if it had been typed. At the default of 15 digits, this takes the noise of binary arithmetic off
/// a result. If either number is not finite, `value` is returned as it is.
double round_decimal(double value, double scale,
                     int digits = std::numeric_limits<double>::digits10);

}  // namespace nwbstim
