#include "report/row_filter.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nwbstim/error.hpp>
#include <nwbstim/quantity.hpp>

#include "model/typed_text.hpp"

namespace nwbstim {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_word(char c) { return is_digit(c) || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); }

std::size_t end_of_word(const std::string& text, std::size_t at) {
  while (at < text.size() && is_word(text[at])) {
    ++at;
  }
  return at;
}

/// The end of a number that starts at `at`, with the unit after it if there is one.
std::size_t end_of_quantity(const std::string& text, std::size_t at) {
  at = std::min(text.find_first_not_of("0123456789.", at), text.size());
  if ((text[at] | 0x20) == 'e' &&
      (is_digit(text[at + 1]) || text[at + 1] == '-' || text[at + 1] == '+')) {
    at = std::min(text.find_first_not_of("0123456789", at + 2), text.size());
  }
  const std::size_t unit = std::min(text.find_first_not_of(' ', at), text.size());
  std::size_t end = end_of_word(text, unit);
  const std::string word = text.substr(unit, end - unit);
  if (word.empty() || word == "and" || word == "or") {
    return at;
  }
  if (text[end] == '/' &&
      parse_unit(text.substr(end + 1, end_of_word(text, end + 1) - end - 1)).name == "seconds") {
    end = end_of_word(text, end + 1);
  }
  return end;
}

/// Code outside quotes, with quantities in SI and the words "and" and "or" as operators.
std::string plain_code(const std::string& code) {
  std::string plain;
  for (std::size_t at = 0, end = 0; at < code.size(); at = end) {
    if (is_digit(code[at]) || (code[at] == '.' && is_digit(code[at + 1]))) {
      end = end_of_quantity(code, at);
      const Quantity quantity = parse_quantity(code.substr(at, end - at));
      if (quantity.unit && !quantity.unit->known) {
        throw InputError(fmt::format("\"{}\" has an unknown unit", code.substr(at, end - at)));
      }
      plain += format_number(quantity.value);
    } else {
      end = std::max(at + 1, end_of_word(code, at));
      const std::string word = code.substr(at, end - at);
      plain += word == "and" ? "&&" : word == "or" ? "||" : word;
    }
  }
  return plain;
}

}  // namespace

double RowFilter::code_of(const std::string& text) {
  // Far from any value that a column of numbers holds.
  return codes_.try_emplace(text, -7e14 - static_cast<double>(codes_.size())).first->second;
}

std::string RowFilter::to_numbers(const std::string& condition) {
  std::string numeric;
  for (std::size_t at = 0; at < condition.size();) {
    const std::size_t open = condition.find_first_of("\"'", at);
    numeric += plain_code(plain_typography(condition.substr(at, open - at)));
    if (open == std::string::npos) {
      break;
    }
    const std::size_t close = condition.find(condition[open], open + 1);
    if (close == std::string::npos) {
      throw InputError("a quote is not closed");
    }
    numeric += fmt::format(" ({}) ", code_of(condition.substr(open + 1, close - open - 1)));
    at = close + 1;
  }
  return numeric;
}

bool RowFilter::operator()(const Parameters& row) {
  const double result = expression_.evaluate([&](const std::string& column) {
    const Value* value = find(row, column);
    if (value == nullptr) {
      return std::nan("");
    }
    const auto* text = std::get_if<std::string>(value);
    return text != nullptr ? code_of(*text) : as_number(*value).value_or(std::nan(""));
  });
  return result != 0 && !std::isnan(result);
}

}  // namespace nwbstim
