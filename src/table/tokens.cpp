#include "table/tokens.hpp"

#include <fmt/core.h>

#include <array>
#include <nwbstim/error.hpp>
#include <utility>

#include "support/strings.hpp"
#include "support/typed_text.hpp"
#include "support/utf8.hpp"

namespace nwbstim {
namespace {

using TokenKind = ConditionToken::Kind;

bool is_figure(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); }

std::string plain_character(std::string_view typed) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 10> signs{
      {{"≤", "<="},
       {"≥", ">="},
       {"≠", "!="},
       {"×", "*"},
       {"“", "\""},
       {"”", "\""},
       {"„", "\""},
       {"‘", "'"},
       {"’", "'"},
       {"‚", "'"}}};
  for (const auto& [sign, plain] : signs) {
    if (typed == sign) {
      return std::string(plain);
    }
  }
  const std::string plain = plain_typography(typed);
  return plain.empty() || plain == "\n" || plain == "\r" ? " " : plain;
}

class Tokenizer {
 public:
  explicit Tokenizer(const std::string& typed) : typed_(typed) {
    for (std::string_view rest = typed; !rest.empty();) {
      const std::size_t at = typed.size() - rest.size();
      plain_ += plain_character(take_character(rest));
      origins_.resize(plain_.size(), at);
    }
    origins_.push_back(typed.size());
  }

  std::vector<ConditionToken> tokens() {
    std::vector<ConditionToken> all;
    for (at_ = after_spaces(0); at_ < plain_.size(); at_ = after_spaces(at_)) {
      const std::size_t begin = origins_[at_];
      const char c = plain_[at_];
      all.push_back(c == '"' || c == '\''                                    ? text()
                    : is_figure(c) || (c == '.' && is_figure(peek(at_ + 1))) ? number()
                    : is_letter(c)                                           ? name()
                                                                             : symbol());
      all.back().begin = begin;
      all.back().end = origins_[at_];
    }
    all.push_back({.begin = typed_.size(), .end = typed_.size()});
    return all;
  }

 private:
  [[nodiscard]] char peek(std::size_t at) const { return at < plain_.size() ? plain_[at] : '\0'; }
  [[nodiscard]] std::size_t after_any(std::size_t at, const char* characters) const {
    return std::min(plain_.find_first_not_of(characters, at), plain_.size());
  }
  [[nodiscard]] std::size_t after_spaces(std::size_t at) const { return after_any(at, " "); }
  [[nodiscard]] std::size_t after_word(std::size_t at) const {
    while (is_letter(peek(at)) || is_figure(peek(at))) {
      ++at;
    }
    return at;
  }
  [[nodiscard]] std::string as_typed(std::size_t begin, std::size_t end) const {
    return typed_.substr(origins_[begin], origins_[end] - origins_[begin]);
  }
  /// The symbol that "and" or "or" stands for, in any letter case. Empty for any other word.
  [[nodiscard]] std::string connective(std::size_t at) const {
    const std::string word = lower_case(plain_.substr(at, after_word(at) - at));
    return word == "and" ? "&&" : word == "or" ? "||" : "";
  }

  /// A text that opens with a straight quote may hold curly ones.
  ConditionToken text() {
    const char quote = plain_[at_];
    const bool is_straight = typed_[origins_[at_]] == quote;
    for (std::size_t close = at_ + 1; close < plain_.size(); ++close) {
      if (is_straight ? typed_[origins_[close]] == quote : plain_[close] == quote) {
        const std::size_t open = std::exchange(at_, close + 1);
        return {TokenKind::text, as_typed(open + 1, close)};
      }
    }
    throw InputError("a quote is not closed");
  }

  /// The end of one factor of a unit, such as "mV" or "mm^2".
  [[nodiscard]] std::size_t after_factor(std::size_t at) const {
    const std::size_t end = after_word(at);
    return peek(end) == '^' && is_figure(peek(end + 1)) ? end + 2 : end;
  }

  /// The end of the unit that starts at `at`. A slash that no unit follows is a division.
  [[nodiscard]] std::size_t after_unit(std::size_t at) const {
    std::size_t end = peek(at) == '%' ? at + 1 : after_factor(at);
    while (peek(end) == '/' && is_letter(peek(end + 1)) && peek(after_word(end + 1)) != '(' &&
           parse_unit(plain_.substr(end + 1, after_factor(end + 1) - end - 1)).known) {
      end = after_factor(end + 1);
    }
    return end;
  }

  ConditionToken number() {
    const std::size_t begin = at_;
    at_ = after_any(at_, "0123456789.");
    const std::size_t exponent = at_ + (peek(at_ + 1) == '-' || peek(at_ + 1) == '+' ? 2 : 1);
    if ((peek(at_) | 0x20) == 'e' && is_figure(peek(exponent))) {
      at_ = after_any(exponent, "0123456789");
    }
    const std::size_t unit = after_spaces(at_);
    if (peek(unit) == '%' || (is_letter(peek(unit)) && connective(unit).empty())) {
      at_ = after_unit(unit);
    }
    const Quantity quantity = parse_quantity(as_typed(begin, at_));
    if (quantity.unit && !quantity.unit->known) {
      throw InputError(fmt::format("\"{}\" has an unknown unit", as_typed(begin, at_)));
    }
    return {.kind = TokenKind::number, .quantity = quantity};
  }

  ConditionToken name() {
    const std::size_t begin = std::exchange(at_, after_word(at_));
    return connective(begin).empty()
               ? ConditionToken{TokenKind::name, plain_.substr(begin, at_ - begin)}
               : ConditionToken{TokenKind::symbol, connective(begin)};
  }

  ConditionToken symbol() {
    const std::size_t begin = at_;
    at_ +=
        is_among(plain_.substr(at_, 2), " <= >= == != && || ") && at_ + 1 < plain_.size() ? 2 : 1;
    while (at_ < plain_.size() && origins_[at_] == origins_[at_ - 1]) {
      ++at_;  // the other bytes of the same character
    }
    return {TokenKind::symbol, plain_.substr(begin, at_ - begin)};
  }

  const std::string& typed_;
  std::string plain_;                 ///< in ASCII, as far as that has the characters
  std::vector<std::size_t> origins_;  ///< where each of its bytes was typed, and then the end
  std::size_t at_ = 0;
};

}  // namespace

std::vector<ConditionToken> tokens_of(const std::string& condition) {
  return Tokenizer(condition).tokens();
}

}  // namespace nwbstim
