#pragma once

#include <vector>

#include "formats/waveforms/heading.hpp"
#include "formats/waveforms/rows.hpp"

namespace nwbstim::waveforms {

/// Where the numbers of a text table start, and what the rows above them say.
struct Layout {
  RowReader data;                   ///< at the first row of numbers
  std::vector<Heading> headings{};  ///< one for each column, empty where there is no header
  std::size_t line = 0;             ///< of the header, or else of the first numbers
};

/// Finds the delimiter, the header and the first numbers of a table or an ATF file.
Layout find_layout(std::string_view text, std::string_view source);

}  // namespace nwbstim::waveforms
