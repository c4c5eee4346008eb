#include "support/utf8.hpp"

#include <utf8.h>

#include <algorithm>
#include <iterator>

namespace nwbstim {

std::size_t utf8_length(std::string_view text) {
  constexpr std::size_t longest_character = 4;  // in bytes
  const std::string_view start = text.substr(0, longest_character);
  const auto* end = start.data();
  const auto* const valid_end = utf8::find_invalid(end, end + start.size());
  if (valid_end != end) {
    utf8::unchecked::next(end);
  }
  return static_cast<std::size_t>(end - start.data());
}

std::string_view take_character(std::string_view& text) {
  const std::string_view character = text.substr(0, std::max<std::size_t>(utf8_length(text), 1));
  text.remove_prefix(character.size());
  return character;
}

char32_t code_point(std::string_view character) {
  return utf8::unchecked::peek_next(character.begin());
}

std::size_t count_characters(std::string_view text) {
  std::size_t count = 0;
  for (; !text.empty(); ++count) {
    take_character(text);
  }
  return count;
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char byte) { return (byte & 0x80) == 0; });
}

bool is_utf8(std::string_view text) { return utf8::is_valid(text.begin(), text.end()); }

void append_utf8(std::string& text, char32_t code_point) {
  utf8::unchecked::append(code_point, std::back_inserter(text));
}

}  // namespace nwbstim
