#pragma once

#include <nwbstim/quantity.hpp>

#include "protocol/expression.hpp"

namespace nwbstim {

/// A condition on the columns of a row, or a part of one, as a tree.
struct Condition {
  enum class Kind {
    number,
    text,
    column,
    function,    ///< of its operands
    negation,    ///< the minus sign
    arithmetic,  ///< of two operands
    comparison,  ///< of each operand with the next, so that `1 < x < 2` means both
    all,
    any,
    choice,  ///< `a ? b : c`
  };
  Kind kind = Kind::number;
  std::string word{};  ///< the text, the name of the column or function, or the operator
  Quantity quantity{};
  std::vector<Condition> operands{};
  std::vector<std::string> relations{};  ///< of a comparison: one fewer than its operands
  std::optional<Expression> function{};  ///< of the variables x0, x1, …
  std::string source{};                  ///< as it was typed
};

/// Throws InputError, which quotes the text as it was typed, if it is no valid condition.
Condition parse_condition(const std::string& text);

}  // namespace nwbstim
