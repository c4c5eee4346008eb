#include "table/operand.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "support/strings.hpp"

namespace nwbstim::operand {
namespace {

/// A computed number equals another if they differ by less than this share, so that
/// `100 ms + 200 ms == 300 ms` holds. It is thousands of roundings, and far below any clock's step.
constexpr double rounding_allowance = 1e-12;

bool go_together(const Number& a, const Number& b) {
  return !a.dimension || !b.dimension || a.dimension == b.dimension;
}

/// The result of any operation on these, unless they are all numbers.
std::optional<Any> unless_numbers(std::span<const Any> values) {
  std::optional<Any> result;
  for (const Any& value : values) {
    if (std::holds_alternative<Absent>(value)) {
      return Absent{};
    }
    if (!std::holds_alternative<Number>(value)) {
      result = Meaningless{};
    }
  }
  return result;
}

Any computed(double value, std::optional<Dimension> dimension) {
  return std::isnan(value) ? Any(Absent{}) : Number{value, std::move(dimension), true};
}

std::optional<Dimension> raised(const Number& base, double exponent) {
  return base.dimension ? std::optional(Dimension().times(*base.dimension, exponent))
                        : std::nullopt;
}

}  // namespace

bool is_true(const Any& value) {
  const auto* number = std::get_if<Number>(&value);
  return number != nullptr ? number->value != 0 : std::holds_alternative<std::string>(value);
}

Any combine(const Any& left, char symbol, const Any& right) {
  if (auto result = unless_numbers(std::array{left, right})) {
    return *result;
  }
  const auto& a = std::get<Number>(left);
  const auto& b = std::get<Number>(right);
  if (symbol == '+' || symbol == '-') {
    if (!go_together(a, b)) {
      return Meaningless{};
    }
    const double sum = symbol == '+' ? a.value + b.value : a.value - b.value;
    const bool cancels = std::abs(sum) < rounding_allowance * std::abs(a.value);
    return computed(cancels ? 0 : sum, a.dimension ? a.dimension : b.dimension);
  }
  if (symbol == '^') {
    return go_together(b, {0, Dimension()})
               ? computed(std::pow(a.value, b.value), raised(a, b.value))
               : Meaningless{};
  }
  std::optional<Dimension> dimension;
  if (a.dimension || b.dimension) {
    dimension = a.dimension.value_or(Dimension())
                    .times(b.dimension.value_or(Dimension()), symbol == '*' ? 1 : -1);
  }
  return computed(symbol == '*' ? a.value * b.value : a.value / b.value, std::move(dimension));
}

Any call(const std::string& name, const Expression& function, std::span<const Any> arguments) {
  if (auto result = unless_numbers(arguments)) {
    return *result;
  }
  Number common;
  for (const Any& argument : arguments) {
    const auto& number = std::get<Number>(argument);
    if (!go_together(common, number)) {
      return Meaningless{};
    }
    common.dimension = number.dimension ? number.dimension : common.dimension;
  }
  const double value = function.evaluate([&](const std::string& variable) {
    return std::get<Number>(arguments[std::stoul(variable.substr(1))]).value;
  });
  const bool keeps_dimension = is_among(name, " abs min max sum avg floor ceil rint ");
  return computed(value, keeps_dimension  ? common.dimension
                         : name == "sqrt" ? raised(common, 0.5)
                                          : std::nullopt);
}

std::optional<bool> relate(const Any& left, std::string_view relation, const Any& right) {
  const auto* text = std::get_if<std::string>(&left);
  const auto* other_text = std::get_if<std::string>(&right);
  if (text != nullptr && other_text != nullptr && (relation == "==" || relation == "!=")) {
    return (*text == *other_text) == (relation == "==");
  }
  const auto* a = std::get_if<Number>(&left);
  const auto* b = std::get_if<Number>(&right);
  if (a == nullptr || b == nullptr || !go_together(*a, *b)) {
    return std::nullopt;
  }
  const bool is_equal = a->value == b->value ||
                        ((a->is_computed || b->is_computed) &&
                         std::abs(a->value - b->value) < rounding_allowance * std::abs(a->value));
  if (is_equal) {
    return is_among(relation, " == <= >= ");
  }
  return relation == "!=" || relation.front() == (a->value < b->value ? '<' : '>');
}

}  // namespace nwbstim::operand
