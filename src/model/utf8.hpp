#pragma once

#include <string>
#include <string_view>

namespace nwbstim {

/// Bytes in the well-formed UTF-8 character at the start of `text`; 0 if there is none.
std::size_t utf8_length(std::string_view text);

bool is_utf8(std::string_view text);

void append_utf8(std::string& text, char32_t code_point);

std::string_view trim(std::string_view text);

/// ASCII letters alone are changed.
std::string lower_case(std::string_view text);

void replace_all(std::string& text, std::string_view from, std::string_view to);

}  // namespace nwbstim
