#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace nwbstim {

/// A parameter's value. The alternatives are in the order of FieldKind.
using Value = std::variant<double, std::uint64_t, std::string, std::vector<double>>;

enum class FieldKind { number, count, text, array };

struct Parameter {
  std::string name;
  Value value;
  bool operator==(const Parameter&) const = default;
};

using Parameters = std::vector<Parameter>;

/// Null if there is no parameter of that name.
const Value* find(const Parameters& parameters, std::string_view name);

/// Replaces the parameter, or adds it.
void set(Parameters& parameters, std::string_view name, Value value);

/// A number or a count as a double; nothing for text and arrays.
std::optional<double> as_number(const Value& value);

/// The field that a driver of this name drives: "color[0]" is "color".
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

  /// The field's unit in a series of `series_unit`; empty for a pure number.
  [[nodiscard]] std::string unit_in(std::string_view series_unit) const;
  /// Whether it is measured in the series' unit, as amplitudes and slopes are.
  [[nodiscard]] bool scales_with_series() const;
};

}  // namespace nwbstim
