#include "support/typed_text.hpp"

#include <array>

#include "support/strings.hpp"
#include "support/utf8.hpp"

namespace nwbstim {
namespace {

/// East Asian keyboards type U+FF01 to U+FF5E for the ASCII characters from "!" to "~".
void narrow_full_width(std::string& text) {
  if (text.find('\xEF') == std::string::npos) {
    return;
  }
  for (char letter = '!'; letter <= '~'; ++letter) {
    std::string wide;
    append_utf8(wide, U'\uFF01' + static_cast<char32_t>(letter - '!'));
    replace_all(text, wide, {&letter, 1});
  }
}

}  // namespace

std::string plain_typography(std::string_view text) {
  std::string plain(text);
  if (!is_ascii(plain)) {
    static constexpr std::array<std::pair<std::string_view, std::string_view>, 20> replacements{
        {{"\u2212", "-"}, {"\u2010", "-"}, {"\u2011", "-"},   {"\u2012", "-"},   {"\u2013", "-"},
         {"\u00A0", " "}, {"\u2007", " "}, {"\u2009", " "},   {"\u202F", " "},   {"\u00B5", "u"},
         {"\u03BC", "u"}, {"\u039C", "M"}, {"\u00B0", "deg"}, {"\u03A9", "Ohm"}, {"\u2126", "Ohm"},
         {"\u207B", "-"}, {"\u00B9", "1"}, {"\u00B2", "2"},   {"\u00B3", "3"},   {"\u00B7", "*"}}};
    for (const auto& [from, to] : replacements) {
      replace_all(plain, from, to);
    }
    narrow_full_width(plain);
  }
  return std::string(trim(plain));
}

}  // namespace nwbstim
