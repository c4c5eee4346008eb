#pragma once

#include <optional>
#include <span>
#include <variant>

#include "protocol/expression.hpp"
#include "table/dimension.hpp"

/// The values that a condition computes with, and their arithmetic.
namespace nwbstim::operand {

/// The row lacks the column.
struct Absent {};

/// What has no meaning, such as a current plus a time. No comparison holds for it.
struct Meaningless {};

struct Number {
  double value = 0;
  /// Nothing for a number that was typed without a unit. It is in SI, and goes with any other.
  std::optional<Dimension> dimension{};
  bool is_computed = false;  ///< and so may be off by rounding
};

using Any = std::variant<Absent, Meaningless, Number, std::string>;

/// A number other than 0, or any text.
bool is_true(const Any& value);

/// `symbol` is one of + - * / ^.
Any combine(const Any& left, char symbol, const Any& right);

/// `function` computes the function `name` of the variables x0, x1, ….
Any call(const std::string& name, const Expression& function, std::span<const Any> arguments);

/// Whether the relation holds. Nothing if the two cannot be compared: one is absent, they differ in
/// kind or in dimension, or they are texts and the relation is an order.
std::optional<bool> relate(const Any& left, std::string_view relation, const Any& right);

}  // namespace nwbstim::operand
