// A table as CSV and as JSON.
#include <fmt/core.h>

#include <nwbstim/quantity.hpp>
#include <nwbstim/table.hpp>
#include <utility>

#include "formats/csv.hpp"
#include "report/json.hpp"
#include "support/overloaded.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

std::string csv_line(const Parameters& row, const std::vector<std::string>& columns) {
  const auto cell =
      Overloaded{[](double number) { return format_number(number); },
                 [](std::uint64_t count) { return std::to_string(count); },
                 [](const std::string& text) { return csv_cell(text); },
                 [](const std::vector<double>& array) {
                   // Spreadsheets and CSV readers refuse very long cells.
                   return csv_cell(array.size() <= 1000 ? readable_json(array)
                                                        : fmt::format("{} values", array.size()));
                 }};
  const auto cell_in = [&](const std::string& column) {
    const Value* value = find(row, column);
    return value == nullptr ? "" : std::visit(cell, *value);
  };
  return joined(columns, ",", cell_in) + "\n";
}

std::string json_row(const Parameters& row, const std::vector<std::string>& columns) {
  JsonValue json = JsonValue::object();
  for (const std::string& column : columns) {
    const Value* value = find(row, column);
    json[column] = value == nullptr ? JsonValue() : json_of(*value);
  }
  return "\n " + json_text(json);
}

std::string whole_text(const Table& table, TableText::Format format) {
  TableText writer(format);
  std::string text = writer.add(table);
  text += writer.finish();
  return text;
}

}  // namespace

std::string TableText::add(const Table& part) {
  std::string text;
  if (!std::exchange(has_begun_, true)) {
    text = format_ == Format::csv ? joined(part.columns, ",", csv_cell) + "\n" : "[";
  }
  for (const Parameters& row : part.rows) {
    text += format_ == Format::csv
                ? csv_line(row, part.columns)
                : (std::exchange(has_rows_, true) ? "," : "") + json_row(row, part.columns);
  }
  return text;
}

std::string TableText::finish() const {
  return format_ == Format::csv ? "" : has_begun_ ? "]\n" : "[]\n";
}

std::string to_csv(const Table& table) { return whole_text(table, TableText::Format::csv); }

std::string to_json(const Table& table) { return whole_text(table, TableText::Format::json); }

}  // namespace nwbstim
