#pragma once

#include <bit>
#include <cstdint>

/// Arithmetic with about 100 bits, built from the operations of doubles alone (Dekker 1971). It
/// gives the same bits on every processor, whereas `long double` has 53, 64 or 113. The compiler
/// must not fuse or reorder the operations.
namespace nwbstim {

/// The number `high + low`, where `low` is what the double `high` leaves out.
struct DoubleDouble {
  double high = 0;
  double low = 0;

  constexpr DoubleDouble() = default;
  constexpr DoubleDouble(double value, double rest = 0) : high(value), low(rest) {}

  static constexpr DoubleDouble sum(double a, double b) {
    const double rounded = a + b;
    const double from_b = rounded - a;
    return {rounded, (a - (rounded - from_b)) + (b - from_b)};
  }

  /// The products of halves are exact. `std::fma` is not used, since it is slow or inexact where
  /// the processor lacks the instruction.
  static constexpr DoubleDouble product(double a, double b) {
    const double rounded = a * b;
    const double a1 = upper_half(a), a2 = a - a1;
    const double b1 = upper_half(b), b2 = b - b1;
    return {rounded, (((a1 * b1 - rounded) + a1 * b2) + a2 * b1) + a2 * b2};
  }

  constexpr DoubleDouble operator-() const { return {-high, -low}; }

  /// The error is relative to the terms, and not to a sum in which they cancel.
  friend constexpr DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
    const DoubleDouble leading = sum(a.high, b.high);
    return carried(leading.high, leading.low + (a.low + b.low));
  }

  friend constexpr DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }

  friend constexpr DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
    const DoubleDouble leading = product(a.high, b.high);
    return carried(leading.high, leading.low + (a.high * b.low + a.low * b.high));
  }

  friend constexpr DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
    const double quotient = a.high / b.high;
    const DoubleDouble back = product(quotient, b.high);
    return carried(quotient,
                   (((a.high - back.high) - back.low) + (a.low - quotient * b.low)) / b.high);
  }

 private:
  /// `value` rounded to 26 bits.
  static constexpr double upper_half(double value) {
    constexpr std::uint64_t last_place = std::uint64_t{1} << 27;
    return std::bit_cast<double>((std::bit_cast<std::uint64_t>(value) + last_place / 2) &
                                 ~(last_place - 1));
  }

  static constexpr DoubleDouble carried(double large, double small) {
    const double rounded = large + small;
    return {rounded, small - (rounded - large)};
  }
};

/// 2π, the radians in a cycle.
inline constexpr DoubleDouble radians_per_cycle{0x1.921fb54442d18p+2, 0x1.1a62633145c07p-52};

/// exp(x) − 1, with a relative error under 1e-20.
DoubleDouble exp_minus_one(DoubleDouble x);

/// The natural logarithm of a finite `x` above 0, with an absolute error under 1e-20.
DoubleDouble logarithm(double x);

}  // namespace nwbstim
