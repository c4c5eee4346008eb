#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <nwbstim/text.hpp>

#include "formats/json_text.hpp"
#include "support/decimal.hpp"
#include "support/strings.hpp"
#include "support/utf8.hpp"

namespace nwbstim {
namespace {

JsonValue scalar_json(const DocumentNode& node) {
  if (!node.quoted) {
    const std::string lower = lower_case(node.text);
    if (lower == "true" || lower == "false") {
      return lower == "true";
    }
    const char* const end = lower.data() + lower.size();
    std::int64_t whole = 0;
    if (const auto read = std::from_chars(lower.data(), end, whole);
        read.ec == std::errc() && read.ptr == end) {
      return whole;
    }
    if (const std::optional<double> real = finite_number(lower)) {
      return *real;
    }
  }
  return node.text;
}

}  // namespace

JsonValue json_of(const DocumentNode& node) {
  if (node.kind == DocumentNode::Kind::null || node.kind == DocumentNode::Kind::scalar) {
    return node.kind == DocumentNode::Kind::null ? JsonValue() : scalar_json(node);
  }
  if (node.kind == DocumentNode::Kind::list) {
    JsonValue::array_t list;
    for (const DocumentNode& item : node.items) {
      list.push_back(json_of(item));
    }
    return list;
  }
  JsonValue::object_t map;
  map.reserve(node.items.size());
  for (const DocumentNode& item : node.items) {
    map.emplace_back(item.key, json_of(item));  // `emplace` would search all the earlier keys
  }
  return map;
}

std::string json_text(const JsonValue& value, int indent) {
  return escape_controls(
      value.dump(indent, ' ', /*ensure_ascii=*/false, JsonValue::error_handler_t::replace));
}

std::string to_json(const DocumentNode& node) { return json_text(json_of(node)); }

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

std::string quote(std::string_view text) { return json_text(text); }

}  // namespace nwbstim
