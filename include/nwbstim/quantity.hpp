#pragma once

#include <optional>
#include <string>
#include <string_view>

/// Numbers with units, as people type and read them.
namespace nwbstim {

/// A unit reduced to SI: "mV/mm" is `symbol` "V/m" with `power` 0.
struct Unit {
  std::string symbol{};  ///< empty for a pure number; a unit that is not known stands as written
  std::string name{};    ///< as NWB spells it ("amperes"), else the symbol
  int power = 0;         ///< of ten
  double factor = 1;     ///< what is no power of ten: degrees, minutes
  bool known = true;

  /// The SI value of one of this unit.
  [[nodiscard]] double scale() const;
};

/// Reads "pA", "mV/ms", "volts per meter", "µs" or "msec".
/// Throws InputError where the letter case leaves the size in doubt ("MA", "mhz").
Unit parse_unit(std::string_view text);

/// Whether two units measure the same thing, whatever their prefixes.
bool same_dimension(std::string_view a, std::string_view b);

struct Quantity {
  double value = 0;            ///< in SI, rounded once
  std::optional<Unit> unit{};  ///< absent for a bare number
};

/// Reads "-50 pA", "30ms", "278,1 ms" or "0.1". Throws InputError, also for "1,500".
Quantity parse_quantity(std::string_view text);

/// The same, and a unit that is given must have the dimension of `unit`.
double parse_quantity(std::string_view text, std::string_view unit);

/// An SI value with the prefix that suits it: "-50 pA". With `digits` 0 it reads back exactly.
std::string format_quantity(double value, std::string_view unit, int digits = 6);

/// The shortest text that reads back as exactly `value`.
std::string format_number(double value);

/// Whether a patch-clamp amplifier could deliver an amplitude of this size in this unit.
bool within_amplifier_range(double value, std::string_view unit);

}  // namespace nwbstim
