// Matches names against the patterns of the shell, in the same way on every system.
#include <algorithm>
#include <array>
#include <locale>
#include <nwbstim/text.hpp>
#include <optional>

#include "support/utf8.hpp"

namespace nwbstim {
namespace {

/// Takes a character off a pattern, in which a backslash takes the meaning from the next one.
std::string_view take_literal(std::string_view& pattern) {
  pattern.remove_prefix(pattern.starts_with('\\') ? 1 : 0);
  return take_character(pattern);
}

/// If `pattern` starts with a class such as `[:digit:]`, takes it and says whether `byte` is in it.
std::optional<bool> take_class(std::string_view& pattern, char byte) {
  using Class = std::ctype_base;
  static constexpr std::array<std::pair<std::string_view, Class::mask>, 12> classes{
      {{"[:alnum:]", Class::alnum},
       {"[:alpha:]", Class::alpha},
       {"[:blank:]", Class::blank},
       {"[:cntrl:]", Class::cntrl},
       {"[:digit:]", Class::digit},
       {"[:graph:]", Class::graph},
       {"[:lower:]", Class::lower},
       {"[:print:]", Class::print},
       {"[:punct:]", Class::punct},
       {"[:space:]", Class::space},
       {"[:upper:]", Class::upper},
       {"[:xdigit:]", Class::xdigit}}};
  for (const auto& [name, mask] : classes) {
    if (pattern.starts_with(name)) {
      pattern.remove_prefix(name.size());
      return std::use_facet<std::ctype<char>>(std::locale::classic()).is(mask, byte);
    }
  }
  return std::nullopt;
}

/// If `pattern` starts with a set such as `[a-z_]`, takes it and says whether `character` is in it.
std::optional<bool> take_set(std::string_view& pattern, std::string_view character) {
  if (!pattern.starts_with('[')) {
    return std::nullopt;
  }
  const bool is_negated = pattern.starts_with("[!") || pattern.starts_with("[^");
  std::string_view rest = pattern.substr(is_negated ? 2 : 1);
  bool is_member = false;
  do {  // a `]` that comes first is a member
    if (const auto is_in_class = take_class(rest, character[0])) {
      is_member = is_member || *is_in_class;
      continue;
    }
    const std::string_view first = take_literal(rest);
    std::string_view last = first;
    if (rest.starts_with('-') && !rest.starts_with("-]")) {
      rest.remove_prefix(1);
      last = take_literal(rest);
    }
    // The bytes of UTF-8 sort as its code points do.
    is_member = is_member || (first <= character && character <= last);
  } while (!rest.empty() && rest[0] != ']');
  if (rest.empty()) {
    return std::nullopt;
  }
  pattern = rest.substr(1);
  return is_member != is_negated;
}

/// Takes what stands for one character off `pattern`, and says whether `character` fits it.
bool take_match(std::string_view& pattern, std::string_view character) {
  if (pattern.starts_with('?')) {
    pattern.remove_prefix(1);
    return true;
  }
  const auto is_in_set = take_set(pattern, character);
  return is_in_set ? *is_in_set : take_literal(pattern) == character;
}

}  // namespace

bool matches_glob(std::string_view pattern, std::string_view text) {
  // A name may itself hold brackets or stars.
  if (pattern == text) {
    return true;
  }
  // After a mismatch, the last star takes one more character, and the rest is tried again.
  std::optional<std::string_view> pattern_after_star;
  std::string_view text_after_star;
  while (!text.empty()) {
    if (pattern.starts_with('*')) {
      pattern.remove_prefix(1);
      pattern_after_star = pattern;
      text_after_star = text;
    } else if (!take_match(pattern, take_character(text))) {
      if (!pattern_after_star) {
        return false;
      }
      take_character(text_after_star);
      pattern = *pattern_after_star;
      text = text_after_star;
    }
  }
  return pattern.find_first_not_of('*') == std::string_view::npos;
}

}  // namespace nwbstim
