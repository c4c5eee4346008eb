#pragma once

#include <nwbstim/parameters.hpp>
#include <nwbstim/rounding.hpp>

namespace nwbstim {

/// A row of a table, with the unit of each cell.
struct TableRow {
  Parameters cells{};
  std::vector<std::string> units{};  ///< empty for a text or a pure number

  void add(std::string column, Value value, std::string_view unit = {}) {
    cells.push_back({std::move(column), std::move(value)});
    units.emplace_back(unit);
  }
  /// Leaves the cell out if the text is empty.
  void add_if_given(std::string column, const std::string& text) {
    if (!text.empty()) {
      add(std::move(column), text);
    }
  }
};

/// Derived values are rounded to 15 digits, so that 1 / 0.02 is printed as 50.
inline double tidy_cell(double value) { return round_decimal(value, 0); }

}  // namespace nwbstim
