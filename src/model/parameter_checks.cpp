#include "model/parameter_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nwbstim/limits.hpp>
#include <nwbstim/text.hpp>

#include "support/utf8.hpp"

namespace nwbstim {
namespace {

/// Whether the field's dtype can hold the number, where that dtype is an integer or a boolean.
bool fits_dtype(double value, std::string_view dtype) {
  if (dtype == "bool") {
    return value == 0 || value == 1;
  }
  const bool whole =
      dtype.starts_with("int") || dtype.starts_with("uint") || dtype == "long" || dtype == "short";
  return !whole || (value == std::floor(value) && std::abs(value) < 0x1p63);
}

/// The range, choices and length that the schema states.
void check_constraints(const Field& field, const Value& value, Checks& checks) {
  const auto check_range = [&](double number) {
    if (field.range && !(number >= field.range->first && number <= field.range->second)) {
      const auto [low, high] = *field.range;
      checks.bound(false, field.name, number, field.unit_in(""),
                   std::isinf(high) ? fmt::format("{} or more", low)
                                    : fmt::format("from {} to {}", low, high));
    }
  };
  if (const auto* text = std::get_if<std::string>(&value)) {
    if (!field.choices.empty() && std::ranges::count(field.choices, *text) == 0) {
      checks.that(
          false, field.name,
          fmt::format("{} cannot be \"{}\"; {}", field.name, *text, suggest(*text, field.choices)));
    }
  } else if (const auto* array = std::get_if<std::vector<double>>(&value)) {
    if (field.length != 0 && array->size() != field.length) {
      checks.that(false, field.name,
                  fmt::format("{} must hold {} values", field.name, field.length));
    }
    if (field.range && !array->empty()) {
      const auto [low, high] = std::ranges::minmax(*array);
      check_range(low < field.range->first ? low : high);
    }
  } else {
    check_range(*as_number(value));
  }
}

void convert(const Field& field, Value& value, Checks& checks) {
  static constexpr std::array kinds{"a number", "a whole number, 0 or more", "text",
                                    "a list of numbers"};
  const auto number = as_number(value);
  if (number && field.kind == FieldKind::number) {
    value = *number;
  } else if (number && field.kind == FieldKind::array) {
    value = std::vector{*number};
  } else if (std::holds_alternative<double>(value) && field.kind == FieldKind::count &&
             *number >= 0 && fits_dtype(*number, "uint")) {
    value = static_cast<std::uint64_t>(*number);
  }
  const auto kind = static_cast<std::size_t>(field.kind);
  if (value.index() != kind) {
    checks.that(false, field.name,
                fmt::format("{} {}must be {}", field.name,
                            number ? fmt::format("is {}, but ", *number) : "", kinds.at(kind)));
  } else if (const auto* text = std::get_if<std::string>(&value)) {
    check_storable(field.name, *text, checks);
  } else if (field.kind != FieldKind::count) {
    const auto* array = std::get_if<std::vector<double>>(&value);
    const auto fits = [&](double item) { return fits_dtype(item, field.dtype); };
    if (array != nullptr && array->size() > limits::array_values) {
      checks.that(false, field.name,
                  fmt::format("{} holds more than the limit of {} values", field.name,
                              limits::array_values));
    } else if (!field.dtype.starts_with("float") &&
               !(array != nullptr ? std::ranges::all_of(*array, fits) : fits(*number))) {
      checks.that(false, field.name, fmt::format("{} must be of type {}", field.name, field.dtype));
    }
  }
  check_constraints(field, value, checks);
  if (field.fixed && field.default_value && value != *field.default_value) {
    checks.that(false, field.name,
                field.name + " is fixed by the type, and cannot have another value");
  }
}

}  // namespace

void check_storable(std::string_view name, std::string_view text, Checks& checks) {
  if (!is_utf8(text) || text.find('\0') != std::string_view::npos) {
    checks.that(false, name, fmt::format("{} must be UTF-8 text without NUL characters", name));
  }
}

void check_finite(const Parameters& parameters, Checks& checks) {
  const auto finite = [](double value) { return std::isfinite(value); };
  for (const auto& [name, value] : parameters) {
    if (const auto* number = std::get_if<double>(&value); number != nullptr && !finite(*number)) {
      checks.that(false, name, fmt::format("{} is {}, but must be finite", name, *number));
    } else if (const auto* array = std::get_if<std::vector<double>>(&value);
               array != nullptr && !std::ranges::all_of(*array, finite)) {
      checks.that(false, name, name + " holds a value that is not finite");
    }
  }
}

void conform(const ComponentType& type, Parameters& parameters, Checks& checks) {
  for (auto& [name, value] : parameters) {
    const Field* field = type.field(name);
    if (field == nullptr) {
      std::vector<std::string> names;
      std::ranges::transform(type.fields, std::back_inserter(names), &Field::name);
      checks.that(
          false, name,
          fmt::format("\"{}\" is no parameter of {}; {}", name, type.name, suggest(name, names)));
      continue;
    }
    convert(*field, value, checks);
    if (!field->replaces.empty() && find(parameters, field->replaces) != nullptr) {
      checks.that(false, name, fmt::format("give {} or {}, not both", field->replaces, name));
    }
  }
  for (const Field& field : type.fields) {
    const auto other = std::ranges::find(type.alternatives, field.name, &Field::replaces);
    const bool has_other = other != type.alternatives.end();
    if (find(parameters, field.name) != nullptr ||
        (has_other && find(parameters, other->name) != nullptr)) {
      continue;
    }
    if (field.default_value) {
      parameters.push_back({field.name, *field.default_value});
    } else if (!field.may_be_omitted) {
      checks.that(
          false, field.name,
          fmt::format("{}{} is missing", field.name, has_other ? " (or " + other->name + ")" : ""));
    }
  }
  check_finite(parameters, checks);
}

}  // namespace nwbstim
