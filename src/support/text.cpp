#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <nwbstim/text.hpp>

#include "support/strings.hpp"
#include "support/utf8.hpp"

namespace nwbstim {
namespace {

/// C0 and C1 controls, and the marks that reverse the direction of the text after them.
bool is_control(std::string_view character) {
  const char32_t code = code_point(character);
  return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

/// Takes the run of digits off the start of `text`, and returns it without leading zeros.
std::string_view take_digits(std::string_view& text) {
  std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size()));
  return digits;
}

}  // namespace

std::string printable(std::string_view text, bool keep_lines) {
  std::string safe;
  while (!text.empty()) {
    const std::string_view character = take_character(text);
    if (character == "\n") {
      safe += keep_lines ? "\n" : "\\n";
    } else if (!is_utf8(character) || is_control(character)) {
      for (std::size_t i = 0; i < character.size(); ++i) {
        safe += fmt::format("\\x{:02x}", byte_at(character, i));
      }
    } else {
      safe += character;
    }
  }
  return safe;
}

std::string valid_utf8(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    const std::string_view character = take_character(text);
    valid += is_utf8(character) ? character : "\uFFFD";
  }
  return valid;
}

bool natural_less(std::string_view a, std::string_view b) {
  const auto starts_with_digit = [](std::string_view text) {
    return text[0] >= '0' && text[0] <= '9';
  };
  const bool tie_break = a < b;
  while (!a.empty() && !b.empty()) {
    if (starts_with_digit(a) && starts_with_digit(b)) {
      const auto left = take_digits(a);
      const auto right = take_digits(b);
      if (left != right) {
        return left.size() != right.size() ? left.size() < right.size() : left < right;
      }
    } else if (a[0] != b[0]) {
      return byte_at(a, 0) < byte_at(b, 0);
    } else {
      a.remove_prefix(1);
      b.remove_prefix(1);
    }
  }
  return a.empty() && b.empty() ? tie_break : a.empty();
}

std::string spelling_key(std::string_view text) {
  std::string key = lower_case(text);
  std::erase_if(key, [](char letter) { return letter == ' ' || letter == '_' || letter == '-'; });
  return key;
}

std::string suggest(std::string_view word, const std::vector<std::string>& choices) {
  const std::string key = spelling_key(word.substr(0, 100));
  std::size_t least = 1 + std::max<std::size_t>(1, key.size() / 3);
  std::string nearest;
  for (const auto& choice : choices) {
    const std::size_t distance = edit_distance(key, spelling_key(choice));
    if (distance < least) {
      least = distance;
      nearest = choice;
    }
  }
  if (!nearest.empty()) {
    return fmt::format("did you mean \"{}\"?", nearest);
  }
  return choices.empty() ? "there are none" : "choose from " + joined(choices, ", ");
}

}  // namespace nwbstim
