#pragma once

#include "formats/waveforms/rows.hpp"

namespace nwbstim::waveforms {

/// The start of a table, as one delimiter splits it.
struct Survey {
  RowReader data;
  std::vector<Row> above{};  ///< the last rows before the numbers
  Row first{};
  std::size_t numeric_rows = 0;
  std::size_t width = 0;
  bool first_column_rises = true;
  bool is_ragged = false;                 ///< whether its rows of numbers differ in width
  std::vector<std::string_view> units{};  ///< the first that a cell of each column has
};

/// Tries each delimiter; the one that gives the most rows of numbers wins.
Survey best_survey(std::string_view text, std::size_t first_line, std::string_view source);

/// "12", but also "1O", "(12)", "12 mV", "inf" and "#REF!".
bool resembles_number(std::string_view cell);

}  // namespace nwbstim::waveforms
