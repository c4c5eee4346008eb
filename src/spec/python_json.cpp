#include "spec/python_json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/error.hpp>
#include <nwbstim/text.hpp>

#include "support/utf8.hpp"

namespace nwbstim::spec {
namespace {

// NWB core nests 12 deep, and its largest source has 1000 values.
constexpr int deepest_json = 100;
constexpr std::size_t most_json_values = 200'000;

/// The length of the string literal that `text` starts with.
std::size_t literal_length(std::string_view text) {
  std::size_t at = 1;
  while (at < text.size() && text[at] != '"') {
    at += text[at] == '\\' ? 2 : 1;
  }
  return std::min(at + 1, text.size());
}

std::size_t non_finite_length(std::string_view text) {
  for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
    if (text.starts_with(word)) {
      return word.size();
    }
  }
  return 0;
}

}  // namespace

std::string strict_json(std::string_view text) {
  std::string strict;
  int depth = 0;
  std::size_t values = 0;
  while (!text.empty()) {
    const char next = text.front();
    depth += int{next == '[' || next == '{'} - int{next == ']' || next == '}'};
    values += std::size_t{next == ',' || next == '[' || next == '{'};
    if (depth > deepest_json || values > most_json_values) {
      throw InputError(fmt::format("it passes the limit of {} levels or {} values", deepest_json,
                                   most_json_values));
    }
    const std::size_t word = non_finite_length(text);
    const std::size_t length = next == '"' ? literal_length(text) : std::max<std::size_t>(word, 1);
    strict += word > 0 ? "null" : text.substr(0, length);
    text.remove_prefix(length);
  }
  return is_ascii(strict) ? strict : valid_utf8(strict);
}

}  // namespace nwbstim::spec
