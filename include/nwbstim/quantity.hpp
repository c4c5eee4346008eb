#pragma once

#include <optional>
#include <string>
#include <string_view>

/// \file
/// Numbers with units, as people type and read them.

namespace nwbstim {

/// A unit reduced to SI: "mV/mm" is `symbol` "V/m" with `power` 0.
struct Unit {
  std::string symbol{};  ///< empty for a pure number; a unit that is not known stands as written
  std::string name{};    ///< as NWB spells it ("amperes"), else the symbol
  int power = 0;         ///< of ten
  double factor = 1;     ///< what is no power of ten: degrees, minutes
  bool known = true;

  /// Returns the SI value of one of this unit, such as 1e-12 for "pA".
  [[nodiscard]] double scale() const;
};

/// Reads "pA", "mV/ms", "volts per meter", "µs" or "msec". A unit that is not known is no error,
/// and has `known` false. Throws InputError where the letter case leaves the size in doubt ("MA",
/// "mhz"), or the text is too long for a unit.
Unit parse_unit(std::string_view text);

/// Tells whether two units measure the same thing, whatever their prefixes. Throws as `parse_unit`
/// does.
bool same_dimension(std::string_view a, std::string_view b);

/// A number, with the unit that it was written in.
struct Quantity {
  double value = 0;            ///< in SI, rounded once
  std::optional<Unit> unit{};  ///< absent for a bare number
};

/// Reads "-50 pA", "30ms", "278,1 ms" or "0.1". Throws InputError if the text is no finite number,
/// or has two readings, as "1,500" does.
Quantity parse_quantity(std::string_view text);

/// Reads the same, and returns the value in SI. A bare number is taken to be in SI. Throws
/// InputError also if the text has a unit of another dimension than `unit`.
double parse_quantity(std::string_view text, std::string_view unit);

/// Writes an SI value with the prefix that suits it, such as "-50 pA", to `digits` significant
/// digits. With `digits` 0, the text reads back exactly.
std::string format_quantity(double value, std::string_view unit, int digits = 6);

/// Returns the shortest text that reads back as exactly `value`.
std::string format_number(double value);

/// Tells whether a patch-clamp amplifier could deliver an amplitude of this size. The bounds are 1
/// mA for `units::amperes` and 2 V for `units::volts`. Any other unit has no bound.
bool within_amplifier_range(double value, std::string_view unit);

}  // namespace nwbstim
