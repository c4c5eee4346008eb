#include "formats/csv.hpp"

#include <nwbstim/text.hpp>

#include "support/strings.hpp"

namespace nwbstim {

std::string csv_cell(std::string_view text) {
  std::string cell = printable(text, /*keep_lines=*/true);
  // Some spreadsheets skip blanks before they look for a formula.
  if (const auto first = cell.find_first_not_of(" \n");
      first != std::string::npos && cell.find_first_of("=+-@") == first) {
    cell.insert(0, 1, '\'');
  }
  if (cell.find_first_of(",;\"\n") == std::string::npos) {
    return cell;
  }
  replace_all(cell, "\"", "\"\"");
  return '"' + cell + '"';
}

}  // namespace nwbstim
