// A table as CSV and as JSON.
#include <fmt/core.h>

#include <nwbstim/quantity.hpp>
#include <nwbstim/table.hpp>

#include "formats/csv.hpp"
#include "model/overloaded.hpp"
#include "model/strings.hpp"
#include "protocol/json.hpp"

namespace nwbstim {

std::string to_csv(const Table& table) {
  const auto cell =
      Overloaded{[](double number) { return format_number(number); },
                 [](std::uint64_t count) { return std::to_string(count); },
                 [](const std::string& text) { return csv_cell(text); },
                 [](const std::vector<double>& array) {
                   // Spreadsheets and CSV readers refuse very long cells.
                   return csv_cell(array.size() <= 1000 ? json_value(array)
                                                        : fmt::format("{} values", array.size()));
                 }};
  std::string csv = joined(table.columns, ",", csv_cell) + "\n";
  for (const auto& row : table.rows) {
    const auto cell_in = [&](const std::string& column) {
      const Value* value = find(row, column);
      return value == nullptr ? "" : std::visit(cell, *value);
    };
    csv += joined(table.columns, ",", cell_in) + "\n";
  }
  return csv;
}

std::string to_json(const Table& table) {
  const auto object = [&](const Parameters& row) {
    const auto entry = [&](const std::string& column) {
      const Value* value = find(row, column);
      return quote(column) + ": " + (value == nullptr ? "null" : json_value(*value));
    };
    return "\n {" + joined(table.columns, ", ", entry) + "}";
  };
  return bracketed(table.rows, ",", object) + "\n";
}

}  // namespace nwbstim
