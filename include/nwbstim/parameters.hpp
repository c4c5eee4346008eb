#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

/// \file
/// The named values of a component, and what the schema says of each.

namespace nwbstim {

/// A parameter's value. The alternatives are in the order of FieldKind.
using Value = std::variant<double, std::uint64_t, std::string, std::vector<double>>;

/// What a parameter holds: a real number, a whole number from 0, a text, or real numbers.
enum class FieldKind { number, count, text, array };

/// One named value of a component, in SI.
struct Parameter {
  std::string name;
  Value value;
  /// Tells whether the names are equal, and the values have the same kind and are exactly equal.
  bool operator==(const Parameter&) const = default;
};

/// Parameters in order. No name occurs twice.
using Parameters = std::vector<Parameter>;

/// Returns a pointer into `parameters`, or null if there is no parameter of that name.
const Value* find(const Parameters& parameters, std::string_view name);

/// Replaces the value of the parameter, or adds the parameter at the end.
void set(Parameters& parameters, std::string_view name, Value value);

/// Returns a number or a count as a double, and nothing for a text or an array.
std::optional<double> as_number(const Value& value);

/// Returns the field that a child of this name drives: "color[0]" drives "color".
inline std::string_view driven_field(std::string_view name) {
  return name.substr(0, name.find('['));
}

/// What the schema says of a parameter.
struct Field {
  std::string name{};
  FieldKind kind = FieldKind::number;
  std::string unit{};           ///< see `units`
  std::string doc{};            ///< without the sentence that states the unit
  std::string dtype{};          ///< in the NWB specification language
  bool is_dataset = false;      ///< else an HDF5 attribute
  bool required = true;         ///< in a file
  bool may_be_omitted = false;  ///< in a protocol or a program
  std::optional<Value> default_value{};
  /// From "Range: 0 to 1." or "Range: 0 or more." in the doc.
  std::optional<std::pair<double, double>> range{};
  std::vector<std::string> choices{};  ///< from "Choices: square, sine." in the doc
  std::size_t length = 0;              ///< of an array whose shape fixes it
  bool fixed = false;                  ///< the schema prescribes `default_value`
  std::string replaces{};              ///< for another way to give a parameter: that parameter

  /// Returns the field's unit in a series of `series_unit`. It is empty for a pure number, and
  /// where it depends on a `series_unit` that is empty.
  [[nodiscard]] std::string unit_in(std::string_view series_unit) const;
  /// Tells whether it is measured in the series' unit, as amplitudes and slopes are.
  [[nodiscard]] bool scales_with_series() const;
};

}  // namespace nwbstim
