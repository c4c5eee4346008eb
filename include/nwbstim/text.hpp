#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace nwbstim {

/// Text that is safe on a terminal: control characters and broken UTF-8 appear as escapes.
/// With `keep_lines`, line feeds stay.
std::string printable(std::string_view text, bool keep_lines = false);

/// Valid UTF-8: bytes that are not become U+FFFD.
std::string valid_utf8(std::string_view text);

/// Whether `text` matches a shell pattern with `*`, `?` and `[a-z]`.
bool matches_glob(std::string_view pattern, std::string_view text);

/// Orders "sweep_2" before "sweep_10".
bool natural_less(std::string_view a, std::string_view b);

/// Lower case without spaces, hyphens or underscores, so that "Square Pulse" is "square_pulse".
std::string spelling_key(std::string_view text);

/// The end of a message about an unknown word: the nearest choice, or else all of them.
std::string suggest(std::string_view word, const std::vector<std::string>& choices);

}  // namespace nwbstim
