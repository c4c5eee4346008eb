#include "formats/waveforms/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/limits.hpp>
#include <nwbstim/text.hpp>

#include "formats/waveforms/numerals.hpp"
#include "support/strings.hpp"

namespace nwbstim::waveforms {

bool starts_with_error_value(std::string_view text) {
  const auto end = text.substr(0, 16).find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/0", 1);
  return text.starts_with("#N/A") || (text.starts_with('#') && end != std::string_view::npos &&
                                      end > 1 && (text[end] == '!' || text[end] == '?'));
}

std::size_t Row::filled_width() const {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) {
    --width;
  }
  return width;
}

bool Row::is_numeric() const {
  // A row of "nA" or "none" gives units, though it reads as missing values.
  const auto counts = [](std::string_view cell) {
    return read_numeral(cell) ||
           (marks_missing(cell) && !cell.empty() && cell != "nA" && cell != "none");
  };
  const auto fits = [](std::string_view cell) { return read_numeral(cell) || marks_missing(cell); };
  return !is_comment && std::ranges::all_of(cells, fits) &&
         (filled_width() == 0 || std::ranges::any_of(cells, counts));
}

bool RowReader::next(Row& row) {
  while (!rest_.empty()) {
    if (split(row)) {
      return true;
    }
  }
  return false;
}

bool RowReader::split(Row& row) {
  row.cells.clear();
  row.units.clear();
  row.line = line_;
  skip_blanks();
  row.is_comment = (rest_.starts_with('#') && !starts_with_error_value(rest_)) ||
                   rest_.starts_with('%') || rest_.starts_with("//");
  // "#,time,current" heads a column of row numbers.
  row.is_comment = row.is_comment && !(rest_.size() > 1 && rest_[1] == delimiter_ &&
                                       delimiter_ != ' ' && delimiter_ != '\t');
  if (row.is_comment) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of("#%/"), rest_.size()));
    skip_blanks();
  }
  bool has_content = false;
  for (bool more = true; more;) {
    std::string_view cell;
    const bool quoted = !row.is_comment && take_quoted(cell);
    if (!quoted) {
      cell = take_plain();
    }
    if (row.cells.size() < ignored_.size() && ignored_[row.cells.size()]) {
      cell = {};
    }
    has_content = has_content || !cell.empty();
    if (row.cells.size() <= limits::waveform_columns) {
      if (takes_units_) {
        row.units.push_back(take_unit_of(cell));
      }
      row.cells.push_back(cell);
    }
    if (delimiter_ == ' ') {
      skip_blanks();
    }
    more = !rest_.empty() && rest_[0] != '\n';
    // A lone "" is how a table of one column marks a missing value.
    has_content = has_content || (quoted && !more && row.cells.size() == 1);
    if (!rest_.empty() && (delimiter_ != ' ' || !more)) {
      rest_.remove_prefix(1);
    }
  }
  ++line_;
  return has_content;
}

bool RowReader::take_quoted(std::string_view& cell) {
  skip_blanks();
  if (!rest_.starts_with('"')) {
    return false;
  }
  std::size_t close = rest_.find('"', 1);
  while (close != std::string_view::npos && rest_.substr(close).starts_with("\"\"")) {
    close = rest_.find('"', close + 2);
  }
  if (close == std::string_view::npos) {
    return false;
  }
  const std::size_t end = delimiter_ == ' '
                              ? close + 1
                              : std::min(rest_.find_first_not_of(' ', close + 1), rest_.size());
  if (end < rest_.size() && !ends_cell(rest_[end])) {
    return false;
  }
  line_ += static_cast<std::size_t>(std::ranges::count(rest_.substr(0, close), '\n'));
  cell = trim(rest_.substr(1, close - 1));
  rest_.remove_prefix(end);
  return true;
}

std::string_view RowReader::take_plain() {
  std::size_t n = 0;
  while (n < rest_.size() && !ends_cell(rest_[n])) {
    ++n;
  }
  const std::string_view cell = trim(rest_.substr(0, n));
  rest_.remove_prefix(n);
  return cell;
}

/// Where spaces delimit the cells, the unit is the next word.
std::string_view RowReader::take_unit_of(std::string_view& cell) {
  const std::string_view unit = take_unit(cell);
  if (!unit.empty() || delimiter_ != ' ' || !read_numeral(cell)) {
    return unit;
  }
  const std::string_view unread = rest_;
  skip_blanks();
  const std::string_view word = take_plain();
  if (word == "nA" || (!marks_missing(word) &&
                       word.substr(0, 2).find_first_of("0123456789") == std::string_view::npos &&
                       !read_numeral(word))) {
    return word;
  }
  rest_ = unread;
  return {};
}

void RowReader::skip_blanks() {
  while (rest_.starts_with(' ') || (delimiter_ != '\t' && rest_.starts_with('\t'))) {
    rest_.remove_prefix(1);
  }
}

bool RowReader::ends_cell(char letter) const {
  return letter == delimiter_ || letter == '\n' || (delimiter_ == ' ' && letter == '\t');
}

std::string place(std::string_view source, std::size_t line) {
  return fmt::format("{}:{}", source, line);
}

std::string quoted_cell(std::string_view cell) {
  constexpr std::size_t shown = 60;
  return fmt::format("\"{}{}\"", printable(cell.substr(0, shown)), cell.size() > shown ? "…" : "");
}

}  // namespace nwbstim::waveforms
