#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace nwbstim {

std::string_view trim(std::string_view text);

/// ASCII letters alone are changed.
std::string lower_case(std::string_view text);

void replace_all(std::string& text, std::string_view from, std::string_view to);

/// Whether `word` is one of a list that has a space before and after each: " yes no ".
bool is_among(std::string_view word, std::string_view spaced_words);

/// The text of each item, with `separator` between them.
template <class Items, class ToText = std::identity>
std::string joined(const Items& items, std::string_view separator, const ToText& to_text = {}) {
  std::string text;
  std::string_view before;
  for (const auto& item : items) {
    text.append(before).append(std::invoke(to_text, item));
    before = separator;
  }
  return text;
}

/// The same in square brackets, as JSON and YAML write a list.
template <class Items, class ToText = std::identity>
std::string bracketed(const Items& items, std::string_view separator, const ToText& to_text = {}) {
  return '[' + joined(items, separator, to_text) + ']';
}

}  // namespace nwbstim
