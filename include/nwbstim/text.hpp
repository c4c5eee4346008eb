#pragma once

#include <string>
#include <string_view>
#include <vector>

/// \file
/// Helpers for names and messages.

namespace nwbstim {

/// Returns text that is safe on a terminal: control characters and broken UTF-8 appear as escapes.
/// With `keep_lines`, line feeds stay.
std::string printable(std::string_view text, bool keep_lines = false);

/// Returns the text with U+FFFD in place of the bytes that are not valid UTF-8.
std::string valid_utf8(std::string_view text);

/// Tells whether all of `text` matches a shell pattern with `*`, `?` and `[a-z]`.
bool matches_glob(std::string_view pattern, std::string_view text);

/// Tells whether `a` comes before `b` when digits count as numbers, so that "sweep_2" comes before
/// "sweep_10".
bool natural_less(std::string_view a, std::string_view b);

/// Returns the text in lower case, without spaces, hyphens or underscores. So "Square Pulse" and
/// "square_pulse" have the same key.
std::string spelling_key(std::string_view text);

/// Returns the end of a message about an unknown word. It names the nearest choice if one is close,
/// and else lists all of them.
std::string suggest(std::string_view word, const std::vector<std::string>& choices);

}  // namespace nwbstim
