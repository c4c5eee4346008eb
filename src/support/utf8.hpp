#pragma once

#include <string>
#include <string_view>

namespace nwbstim {

inline unsigned byte_at(std::string_view text, std::size_t i) {
  return static_cast<unsigned char>(text[i]);
}

/// Bytes in the well-formed UTF-8 character at the start of `text`; 0 if there is none.
std::size_t utf8_length(std::string_view text);

/// Takes a character off the start of `text`, or one byte if it starts with none.
std::string_view take_character(std::string_view& text);

/// Of one well-formed character.
char32_t code_point(std::string_view character);

/// Each byte that is part of no character counts as one.
std::size_t count_characters(std::string_view text);

bool is_ascii(std::string_view text);
bool is_utf8(std::string_view text);

void append_utf8(std::string& text, char32_t code_point);

}  // namespace nwbstim
