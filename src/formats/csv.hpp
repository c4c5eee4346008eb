#pragma once

#include <string>
#include <string_view>

namespace nwbstim {

/// Text as one cell of a CSV file, which stays text in a spreadsheet and on a terminal.
/// Control characters other than line feeds appear as escapes, and what would start a formula
/// gets an apostrophe in front. Not for numbers: "-5" would become text.
std::string csv_cell(std::string_view text);

}  // namespace nwbstim
