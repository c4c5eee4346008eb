#pragma once

#include <concepts>
#include <string_view>
#include <type_traits>

/// \file
/// Numbers that carry their unit in their C++ type, and literals to write them with.

namespace nwbstim {

/// Units as the schema names them.
namespace units {
inline constexpr std::string_view none = "none";
inline constexpr std::string_view seconds = "seconds";
inline constexpr std::string_view hertz = "hertz";
inline constexpr std::string_view hertz_per_second = "hertz per second";
inline constexpr std::string_view radians = "radians";
inline constexpr std::string_view amperes = "amperes";
inline constexpr std::string_view volts = "volts";
inline constexpr std::string_view watts = "watts";
/// Stand for the unit of whichever series holds the component.
inline constexpr std::string_view series = "series unit";
inline constexpr std::string_view series_per_second = "series unit per second";
}  // namespace units

/// An SI value of a fixed dimension. It converts to and from `double`, but not to another Measure.
template <const std::string_view& Unit>
struct Measure {
  double value = 0;

  /// Makes the value 0.
  constexpr Measure() = default;
  /// Takes a number in SI.
  constexpr Measure(double si) : value(si) {}
  /// Returns the number in SI.
  constexpr operator double() const { return value; }
  /// Returns the value with the opposite sign.
  constexpr Measure operator-() const { return -value; }
};

using Seconds = Measure<units::seconds>;
using Hertz = Measure<units::hertz>;
using HertzPerSecond = Measure<units::hertz_per_second>;
using Radians = Measure<units::radians>;

/// A plain number, which may scale a Signal.
template <class T>
concept Number = std::is_arithmetic_v<T>;

/// An SI value in the unit of a series. A bare number takes whatever unit the series has.
template <const std::string_view& Unit>
struct Signal {
  double value = 0;
  std::string_view unit;

  /// Makes the value 0, without a unit.
  constexpr Signal() = default;
  /// Takes a number in SI, and the name of its unit, such as `units::amperes`. The name is not
  /// copied, so it must outlive the value.
  constexpr Signal(double si, std::string_view si_unit = {}) : value(si), unit(si_unit) {}
  /// Returns the number in SI.
  constexpr operator double() const { return value; }
  /// Returns the value with the opposite sign, in the same unit.
  constexpr Signal operator-() const { return {-value, unit}; }
  /// Multiplies by a plain number, and keeps the unit.
  template <Number T>
  friend constexpr Signal operator*(Signal a, T b) {
    return {a.value * static_cast<double>(b), a.unit};
  }
  /// Gives the same as `b * a`.
  template <Number T>
  friend constexpr Signal operator*(T a, Signal b) {
    return b * a;
  }
  /// Divides by a plain number, and keeps the unit.
  template <Number T>
  friend constexpr Signal operator/(Signal a, T b) {
    return {a.value / static_cast<double>(b), a.unit};
  }
};

/// A level or a height in the unit of the series, such as `-50_pA`.
using Amplitude = Signal<units::series>;
/// A change of amplitude in each second, such as `25_pA / 1_s`.
using Slope = Signal<units::series_per_second>;

/// Returns the slope that rises by `rise` in the time `run`. It is a template, so that a bare
/// number does not become an amplitude on the way.
constexpr Slope operator/(std::same_as<Amplitude> auto rise, std::same_as<Seconds> auto run) {
  return {rise.value / run.value, rise.unit};
}

/// Literals such as `100_ms`, `-50_pA`, `20_kHz` and `90_deg`, which give values in SI. The
/// suffixes are s, ms, us, Hz, kHz, rad, deg, A, mA, uA, nA, pA, V, mV, uV, W, mW and uW.
namespace literals {

// Scaling in long double makes 278.1_ms the same double as 0.2781.
#define NWBSTIM_LITERAL(suffix, Type, scaling, ...)                     \
  constexpr Type operator""_##suffix(long double v) {                   \
    return {static_cast<double>(v scaling) __VA_OPT__(, ) __VA_ARGS__}; \
  }                                                                     \
  constexpr Type operator""_##suffix(unsigned long long v) {            \
    return operator""_##suffix(static_cast<long double>(v));            \
  }

NWBSTIM_LITERAL(s, Seconds, / 1.0L)
NWBSTIM_LITERAL(ms, Seconds, / 1e3L)
NWBSTIM_LITERAL(us, Seconds, / 1e6L)
NWBSTIM_LITERAL(Hz, Hertz, / 1.0L)
NWBSTIM_LITERAL(kHz, Hertz, *1e3L)
NWBSTIM_LITERAL(rad, Radians, / 1.0L)
NWBSTIM_LITERAL(deg, Radians, *3.14159265358979323846264338L / 180)
NWBSTIM_LITERAL(A, Amplitude, / 1.0L, units::amperes)
NWBSTIM_LITERAL(mA, Amplitude, / 1e3L, units::amperes)
NWBSTIM_LITERAL(uA, Amplitude, / 1e6L, units::amperes)
NWBSTIM_LITERAL(nA, Amplitude, / 1e9L, units::amperes)
NWBSTIM_LITERAL(pA, Amplitude, / 1e12L, units::amperes)
NWBSTIM_LITERAL(V, Amplitude, / 1.0L, units::volts)
NWBSTIM_LITERAL(mV, Amplitude, / 1e3L, units::volts)
NWBSTIM_LITERAL(uV, Amplitude, / 1e6L, units::volts)
NWBSTIM_LITERAL(W, Amplitude, / 1.0L, units::watts)
NWBSTIM_LITERAL(mW, Amplitude, / 1e3L, units::watts)
NWBSTIM_LITERAL(uW, Amplitude, / 1e6L, units::watts)

#undef NWBSTIM_LITERAL

}  // namespace literals
}  // namespace nwbstim
