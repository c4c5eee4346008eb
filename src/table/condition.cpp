// Parses a condition by recursive descent. Each function reads one level of precedence.
#include "table/condition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <nwbstim/error.hpp>

#include "support/strings.hpp"
#include "table/tokens.hpp"

namespace nwbstim {
namespace {

using ConditionKind = Condition::Kind;

// Far more than anyone types. They bound the depth of the tree, and so of the stack.
constexpr std::size_t longest_condition = 2000;
constexpr int deepest_condition = 100;

class ConditionParser {
 public:
  explicit ConditionParser(const std::string& text) : text_(text), tokens_(tokens_of(text)) {}

  Condition whole() {
    Condition condition = choice();
    if (next().kind != ConditionToken::Kind::end) {
      refuse_next("an operator");
    }
    refuse_lone_text(condition);
    return condition;
  }

 private:
  [[nodiscard]] const ConditionToken& next() const { return tokens_[at_]; }
  [[nodiscard]] bool is_next(std::string_view symbols) const {
    return next().kind == ConditionToken::Kind::symbol && is_among(next().word, symbols);
  }
  std::string take() { return tokens_[at_++].word; }
  void expect(const std::string& symbol) {
    if (!is_next(" " + symbol + " ")) {
      refuse_next("\"" + symbol + "\"");
    }
    take();
  }

  [[noreturn]] void refuse_next(const std::string& wanted) const {
    const std::string found = text_.substr(next().begin, next().end - next().begin);
    throw InputError(is_next(" = ")   ? R"(it has a single "="; write "==" to compare)"
                     : is_next(" , ") ? "it has a comma; write decimals with a point"
                     : found.empty()  ? fmt::format("it ends where {} must come", wanted)
                                      : fmt::format("it has {} where {} must come", found, wanted));
  }
  /// As in `type == "ramp" or "chirp"`, which would hold for every row.
  static void refuse_lone_text(const Condition& operand) {
    if (operand.kind == ConditionKind::text) {
      throw InputError(
          fmt::format("{0} is compared with nothing; write, say, type == {0}", operand.source));
    }
  }
  static void require_number(const Condition& operand) {
    if (operand.kind == ConditionKind::text) {
      throw InputError(
          fmt::format("{} is a text, which only == and != take; write a number without quotes",
                      operand.source));
    }
  }

  /// Gives the node the text from token `first` to here, and checks its operands.
  Condition finish(Condition node, std::size_t first) const {
    node.source = text_.substr(tokens_[first].begin, tokens_[at_ - 1].end - tokens_[first].begin);
    if (node.kind == ConditionKind::all || node.kind == ConditionKind::any) {
      std::ranges::for_each(node.operands, refuse_lone_text);
    } else if (node.kind == ConditionKind::choice) {
      refuse_lone_text(node.operands.front());
    } else if (node.kind != ConditionKind::comparison) {
      std::ranges::for_each(node.operands, require_number);
    }
    return node;
  }
  Condition join(ConditionKind kind, std::string word, Condition left, Condition right,
                 std::size_t first) const {
    Condition node{kind, std::move(word)};
    node.operands.push_back(std::move(left));
    node.operands.push_back(std::move(right));
    return finish(std::move(node), first);
  }

  using Level = Condition (ConditionParser::*)();

  Condition deeper(Level level) {
    if (++depth_ > deepest_condition) {
      throw InputError(fmt::format("it nests deeper than the limit of {}", deepest_condition));
    }
    Condition node = (this->*level)();
    --depth_;
    return node;
  }

  Condition left_to_right(ConditionKind kind, std::string_view symbols, Level operand) {
    const std::size_t first = at_;
    Condition node = (this->*operand)();
    while (is_next(symbols)) {
      std::string symbol = take();
      node = join(kind, std::move(symbol), std::move(node), (this->*operand)(), first);
    }
    return node;
  }

  Condition choice() {
    const std::size_t first = at_;
    Condition test = any();
    if (!is_next(" ? ")) {
      return test;
    }
    take();
    Condition node{ConditionKind::choice};
    node.operands.push_back(std::move(test));
    node.operands.push_back(deeper(&ConditionParser::choice));
    expect(":");
    node.operands.push_back(deeper(&ConditionParser::choice));
    return finish(std::move(node), first);
  }

  Condition any() { return left_to_right(ConditionKind::any, " || ", &ConditionParser::all); }
  Condition all() {
    return left_to_right(ConditionKind::all, " && ", &ConditionParser::comparison);
  }

  Condition comparison() {
    const std::size_t first = at_;
    Condition node{ConditionKind::comparison};
    node.operands.push_back(sum());
    while (is_next(" < <= > >= == != ")) {
      node.relations.push_back(take());
      node.operands.push_back(sum());
      if (!is_among(node.relations.back(), " == != ")) {
        std::for_each(node.operands.end() - 2, node.operands.end(), require_number);
      }
    }
    return node.relations.empty() ? std::move(node.operands.front())
                                  : finish(std::move(node), first);
  }

  Condition sum() {
    return left_to_right(ConditionKind::arithmetic, " + - ", &ConditionParser::product);
  }
  Condition product() {
    return left_to_right(ConditionKind::arithmetic, " * / ", &ConditionParser::with_sign);
  }

  Condition with_sign() {
    if (!is_next(" + - ")) {
      return power();
    }
    const std::size_t first = at_;
    const bool is_minus = take() == "-";
    Condition node{ConditionKind::negation};
    Condition& operand = node.operands.emplace_back(deeper(&ConditionParser::with_sign));
    if (is_minus && operand.kind != ConditionKind::number) {
      return finish(std::move(node), first);
    }
    require_number(operand);
    operand.quantity.value *= is_minus ? -1 : 1;
    operand.source =
        text_.substr(tokens_[first].begin, tokens_[at_ - 1].end - tokens_[first].begin);
    return std::move(operand);
  }

  Condition power() {
    const std::size_t first = at_;
    Condition base = atom();
    if (!is_next(" ^ ")) {
      return base;
    }
    take();
    return join(ConditionKind::arithmetic, "^", std::move(base),
                deeper(&ConditionParser::with_sign), first);
  }

  Condition atom() {
    const std::size_t first = at_;
    const ConditionToken& token = next();
    if (is_next(" ( ")) {
      take();
      Condition inner = deeper(&ConditionParser::choice);
      expect(")");
      inner.source = "(" + inner.source + ")";
      return inner;
    }
    if (token.kind == ConditionToken::Kind::symbol || token.kind == ConditionToken::Kind::end) {
      refuse_next("a column, a number or a text");
    }
    Condition node{ConditionKind::number, take(), token.quantity};
    if (token.kind == ConditionToken::Kind::text) {
      node.kind = ConditionKind::text;
    } else if (is_among(node.word, " pi _pi _e ")) {
      node.quantity.value = node.word == "_e" ? std::numbers::e : std::numbers::pi;
    } else if (token.kind == ConditionToken::Kind::name) {
      node.kind = ConditionKind::column;
      if (is_next(" ( ")) {
        read_call(node);
      }
    }
    return finish(std::move(node), first);
  }

  /// The functions are those of the expressions in recipes.
  void read_call(Condition& node) {
    node.kind = ConditionKind::function;
    std::vector<std::string> variables;
    do {
      take();
      variables.push_back(fmt::format("x{}", node.operands.size()));
      node.operands.push_back(deeper(&ConditionParser::choice));
    } while (is_next(" , "));
    expect(")");
    try {
      node.function.emplace(fmt::format("{}({})", node.word, joined(variables, ",")));
    } catch (const InputError&) {
      throw InputError(fmt::format("\"{}\" is no function of {} number{}", node.word,
                                   variables.size(), variables.size() == 1 ? "" : "s"));
    }
  }

  const std::string& text_;
  std::vector<ConditionToken> tokens_;
  std::size_t at_ = 0;
  int depth_ = 0;
};

}  // namespace

Condition parse_condition(const std::string& text) {
  if (text.size() > longest_condition) {
    throw InputError(
        fmt::format("the expression is longer than the limit of {} characters", longest_condition));
  }
  try {
    return ConditionParser(text).whole();
  } catch (const InputError& error) {
    throw InputError(fmt::format("`{}` is no valid expression: {}", text, error.what()));
  }
}

}  // namespace nwbstim
