#include "report/aligned.hpp"

#include <algorithm>
#include <nwbstim/text.hpp>

#include "support/utf8.hpp"

namespace nwbstim {

std::string aligned(const std::vector<std::vector<std::string>>& rows) {
  // One long cell is left to stick out, so that it does not push all other lines aside.
  constexpr std::size_t widest = 40;
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::size_t width = count_characters(printable(row[i]));
      widths[i] = width > widest ? widths[i] : std::max(widths[i], width);
    }
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string cell = printable(row[i]);
      text += cell + std::string(2 + widths[i] - std::min(widths[i], count_characters(cell)), ' ');
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

}  // namespace nwbstim
