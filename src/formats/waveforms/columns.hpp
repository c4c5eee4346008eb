#pragma once

#include "formats/waveforms/layout.hpp"
#include "formats/waveforms/numerals.hpp"

namespace nwbstim::waveforms {

struct Column {
  int power = 0;                 ///< of ten, by which the values were scaled as they were read
  std::vector<double> values{};  ///< down to the last cell that is not empty; NaN where missing
  PrintedDigits digits{};
};

/// Reads the numbers of a table into `columns`, each with its `power` already set.
void read_columns(const Layout& layout, std::vector<Column>& columns, std::string_view source);

/// The line that holds a sample.
std::size_t line_of_sample(RowReader rows, std::size_t sample);

}  // namespace nwbstim::waveforms
