#pragma once

/// \file
/// Rounding to decimal digits.

namespace nwbstim {

/// Rounds `value` to `digits` significant digits of itself or of `scale`, whichever is larger, as
/// if it had been typed. At 15 digits, this takes the noise of binary arithmetic off a result. If
/// either number is not finite, `value` is returned as it is.
double round_decimal(double value, double scale, int digits);

}  // namespace nwbstim
