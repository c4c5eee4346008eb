#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace nwbstim::waveforms {

/// One row of a text table. Cells are trimmed, without their outer quotes.
struct Row {
  std::vector<std::string_view> cells{};
  std::size_t line = 0;
  bool is_comment = false;
  std::vector<std::string_view> units{};  ///< one for each cell, where the reader takes them off

  /// The number of cells, less the empty ones at the end.
  [[nodiscard]] std::size_t filled_width() const;
  /// Whether it holds numbers and marks of missing ones, and nothing else.
  [[nodiscard]] bool is_numeric() const;
};

/// Splits text into rows, and passes over the blank ones. A copy reads on from the same place.
class RowReader {
 public:
  /// A space as `delimiter` stands for any run of spaces and tabs.
  RowReader(std::string_view text, char delimiter, std::size_t first_line = 1)
      : rest_(text), delimiter_(delimiter), line_(first_line) {}

  /// False at the end of the text.
  bool next(Row& row);
  /// From now on, the cells of a column that is marked true read as empty.
  void ignore(std::vector<bool> columns) { ignored_ = std::move(columns); }
  /// From now on, "0.5 ms" reads as the cell "0.5" with the unit "ms".
  void take_units() { takes_units_ = true; }
  [[nodiscard]] char delimiter() const { return delimiter_; }

 private:
  /// Whether the row is more than blanks and delimiters.
  bool split(Row& row);
  bool take_quoted(std::string_view& cell);
  std::string_view take_plain();
  std::string_view take_unit_of(std::string_view& cell);
  void skip_blanks();
  [[nodiscard]] bool ends_cell(char letter) const;

  std::string_view rest_;
  char delimiter_;
  std::size_t line_;
  std::vector<bool> ignored_{};
  bool takes_units_ = false;
};

/// Whether the text starts with a spreadsheet's "#REF!", "#DIV/0!" or the like, which is no
/// comment.
bool starts_with_error_value(std::string_view text);

/// The start of an error's message: "steps.csv:12".
std::string place(std::string_view source, std::size_t line);

/// A cell in quotes for an error's message, printable and of bounded length.
std::string quoted_cell(std::string_view cell);

}  // namespace nwbstim::waveforms
