#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <nwbstim/text.hpp>

#include "formats/document.hpp"
#include "support/strings.hpp"
#include "support/utf8.hpp"

namespace nwbstim {
namespace {

std::string scalar_to_json(const DocumentNode& node) {
  if (!node.quoted) {
    std::string lower = lower_case(node.text);
    if (lower == "true" || lower == "false") {
      return lower;
    }
    const char* const end = lower.data() + lower.size();
    std::int64_t whole = 0;
    if (const auto read = std::from_chars(lower.data(), end, whole);
        read.ec == std::errc() && read.ptr == end) {
      return std::to_string(whole);
    }
    double real = 0;
    if (const auto read = std::from_chars(lower.data(), end, real);
        read.ec == std::errc() && read.ptr == end && std::isfinite(real)) {
      return json_number(real);
    }
  }
  return quote(node.text);
}

}  // namespace

std::string json_number(double value) {
  if (!std::isfinite(value)) {
    return "null";
  }
  const std::string text = fmt::format("{}", value);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string to_json(const DocumentNode& node) {
  if (node.kind == DocumentNode::Kind::null || node.kind == DocumentNode::Kind::scalar) {
    return node.kind == DocumentNode::Kind::null ? "null" : scalar_to_json(node);
  }
  const bool is_map = node.kind == DocumentNode::Kind::map;
  const std::string json = joined(node.items, ",", [&](const DocumentNode& item) {
    return (is_map ? quote(item.key) + ":" : "") + to_json(item);
  });
  return is_map ? "{" + json + "}" : "[" + json + "]";
}

std::string escape_controls(std::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    const std::string_view character = take_character(text);
    const bool is_plain = character.size() == 1
                              ? character == "\n" || (character[0] >= ' ' && character[0] != 0x7F)
                              : printable(character) == character;
    if (is_plain) {
      escaped += character;
    } else {
      escaped += fmt::format("\\u{:04x}", std::uint32_t{code_point(character)});
    }
  }
  return escaped;
}

std::string quote(std::string_view text) {
  std::string inside = valid_utf8(text);
  replace_all(inside, "\\", "\\\\");
  replace_all(inside, "\"", "\\\"");
  replace_all(inside, "\n", "\\n");
  return '"' + escape_controls(inside) + '"';
}

}  // namespace nwbstim
