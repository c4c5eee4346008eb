#pragma once

#include <nwbstim/quantity.hpp>
#include <vector>

namespace nwbstim {

/// One word of a condition.
struct ConditionToken {
  enum class Kind { number, text, name, symbol, end };
  Kind kind = Kind::end;
  /// A text without its quotes, a name, or a symbol. "and" and "or" are the symbols && and ||.
  std::string word{};
  Quantity quantity{};             ///< of a number, with the unit that follows it
  std::size_t begin = 0, end = 0;  ///< where it stands in the condition as it was typed
};

/// The words of a condition, then one of the kind `end`. It takes the quotes, signs and spaces that
/// a word processor puts in. Throws InputError for an open quote or an unknown unit.
std::vector<ConditionToken> tokens_of(const std::string& condition);

}  // namespace nwbstim
