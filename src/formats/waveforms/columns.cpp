#include "formats/waveforms/columns.hpp"

#include <fmt/core.h>

#include <limits>
#include <nwbstim/error.hpp>
#include <nwbstim/limits.hpp>

namespace nwbstim::waveforms {
namespace {

/// Makes sure that points and commas in numbers can only be decimal marks.
class SeparatorCheck {
 public:
  SeparatorCheck(char delimiter, std::string_view source)
      : usual_(delimiter == ';' ? ',' : '.'), source_(source) {}

  void add(const Numeral& numeral, std::string_view cell, std::size_t line) {
    if (numeral.separator == 0) {
      return;
    }
    if (separator_ == 0) {
      separator_ = numeral.separator;
      first_ = cell;
      first_line_ = line;
    } else if (numeral.separator != separator_) {
      throw InputError(fmt::format(
          "{}: {} and {} on line {} differ in their decimal mark; use one, and nothing between "
          "thousands",
          place(source_, line), quoted_cell(cell), quoted_cell(first_), first_line_));
    }
    is_decimal_ = is_decimal_ || !numeral.may_be_grouped;
  }

  void finish() const {
    if (separator_ != 0 && separator_ != usual_ && !is_decimal_) {
      throw InputError(fmt::format(
          "{}: in {}, the \"{}\" may mark decimals or thousands; write decimals with \"{}\", and "
          "nothing between thousands",
          place(source_, first_line_), quoted_cell(first_), separator_, usual_));
    }
  }

 private:
  char usual_;
  std::string_view source_;
  char separator_ = 0;
  std::string_view first_;
  std::size_t first_line_ = 0;
  bool is_decimal_ = false;
};

/// A row may leave out cells at its end where their columns have ended. With spaces as the
/// delimiter there is no telling which cells it left out.
void check_width(const Row& row, std::size_t columns, const Row& narrowest, bool spaced,
                 std::string_view source) {
  const bool resumes = narrowest.line != 0 && row.filled_width() > narrowest.cells.size();
  if (resumes || row.filled_width() > columns || (spaced && row.cells.size() < columns)) {
    const Row& odd = resumes ? narrowest : row;
    throw InputError(fmt::format("{}: has {} {}, where the table has {}", place(source, odd.line),
                                 odd.cells.size(), odd.cells.size() == 1 ? "column" : "columns",
                                 resumes ? row.filled_width() : columns));
  }
}

}  // namespace

void read_columns(RowReader rows, std::vector<Column>& columns, std::string_view source) {
  constexpr double missing = std::numeric_limits<double>::quiet_NaN();
  SeparatorCheck separators(rows.delimiter(), source);
  Row narrowest;
  std::size_t sample = 0;
  for (Row row; rows.next(row);) {
    if (row.is_comment) {
      continue;
    }
    for (std::size_t i = 0; i < std::min(row.cells.size(), columns.size()); ++i) {
      const std::string_view cell = row.cells[i];
      if (cell.empty()) {
        continue;
      }
      Column& column = columns[i];
      const std::optional<Numeral> numeral = read_numeral(cell, column.power);
      if (numeral) {
        separators.add(*numeral, cell, row.line);
        column.digits.add(*numeral);
      } else if (!marks_missing(cell)) {
        throw InputError(fmt::format(
            "{}: {} is not a number; below the header, a table holds only numbers, with nothing "
            "between thousands, and comments that start with #",
            place(source, row.line), quoted_cell(cell)));
      }
      column.values.resize(sample, missing);
      column.values.push_back(numeral ? numeral->value : missing);
    }
    check_width(row, columns.size(), narrowest, rows.delimiter() == ' ', source);
    if (row.cells.size() < (narrowest.line == 0 ? columns.size() : narrowest.cells.size())) {
      narrowest = row;
    }
    if (++sample * columns.size() > limits::waveform_cells) {
      throw InputError(fmt::format("{}: has more than the limit of {} cells; use an NPY file",
                                   place(source, row.line), limits::waveform_cells));
    }
  }
  separators.finish();
}

std::size_t line_of_sample(RowReader rows, std::size_t sample) {
  Row row;
  while (rows.next(row) && (row.is_comment || sample-- > 0)) {
  }
  return row.line;
}

}  // namespace nwbstim::waveforms
