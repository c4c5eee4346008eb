#include "formats/waveforms/columns.hpp"

#include <fmt/format.h>

#include <limits>
#include <nwbstim/error.hpp>
#include <nwbstim/limits.hpp>

namespace nwbstim::waveforms {
namespace {

/// Makes sure that each point and comma in the numbers has one meaning throughout the table.
class SeparatorCheck {
 public:
  SeparatorCheck(char delimiter, std::string_view source)
      : usual_(delimiter == ';' ? ',' : '.'), source_(source) {}

  void add(const Numeral& numeral, std::string_view cell, std::size_t line) {
    const auto note = [&](std::optional<Use>& first, char mark) {
      if (mark != 0 && !first) {
        first = {mark, cell, line};
      } else if (mark != 0 && mark != first->mark && !conflict_) {
        conflict_ = {{mark, cell, line}, *first};
      }
    };
    note(decimal_, numeral.separator);
    note(thousands_, numeral.thousands);
    is_decimal_ = is_decimal_ || (numeral.separator != 0 && !numeral.may_be_grouped);
  }

  /// What stands between thousands in a number that can be read in no other way; else 0.
  [[nodiscard]] char thousands() const { return thousands_ ? thousands_->mark : '\0'; }

  void finish() {
    if (!conflict_ && decimal_ && thousands_ && decimal_->mark == thousands_->mark) {
      conflict_ = {*decimal_, *thousands_};
    }
    if (conflict_) {
      const auto& [later, first] = *conflict_;
      throw InputError(fmt::format(
          "{}: {} and {} on line {} differ in their decimal mark, or in what stands between "
          "thousands; write all numbers in one way",
          place(source_, later.line), quoted_cell(later.cell), quoted_cell(first.cell),
          first.line));
    }
    if (decimal_ && decimal_->mark != usual_ && !is_decimal_ && !thousands_) {
      throw InputError(fmt::format(
          "{}: in {}, the \"{}\" may mark decimals or thousands; write decimals with \"{}\", and "
          "nothing between thousands",
          place(source_, decimal_->line), quoted_cell(decimal_->cell), decimal_->mark, usual_));
    }
  }

 private:
  struct Use {
    char mark;
    std::string_view cell;
    std::size_t line;
  };

  char usual_;
  std::string_view source_;
  std::optional<Use> decimal_;
  std::optional<Use> thousands_;
  std::optional<std::pair<Use, Use>> conflict_;
  bool is_decimal_ = false;
};

/// The power of ten that turns the unit of a cell into that of its column, as from "500 µs" to ms.
int power_to_column(const Row& row, std::size_t i, const Heading& heading,
                    std::string_view source) {
  const std::string_view written = i < row.units.size() ? row.units[i] : "";
  if (written.empty()) {
    const auto bare = heading.unit_is_from_cells ? read_numeral(row.cells[i]) : std::nullopt;
    if (bare && bare->value != 0) {
      throw InputError(fmt::format("{}: {} has no unit, unlike the other cells of its column",
                                   place(source, row.line), quoted_cell(row.cells[i])));
    }
    return 0;
  }
  if (written == heading.unit) {
    return 0;
  }
  const std::string where = place(source, row.line);
  const auto own = settle_unit(written, "", "", where);
  const auto wanted = settle_unit(heading.unit, "", "", where);
  if (!own || !wanted || own->symbol != wanted->symbol || own->factor != wanted->factor) {
    throw InputError(fmt::format("{}: {} is in {}, but its column {}", where,
                                 quoted_cell(row.cells[i]), quoted_cell(written),
                                 wanted ? "is in " + quoted_cell(heading.unit) : "has no unit"));
  }
  return own->power - wanted->power;
}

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

/// `thousands` is what is known to stand between thousands, or 0.
SeparatorCheck read_cells(const Layout& layout, std::vector<Column>& columns, char thousands,
                          std::string_view source) {
  RowReader rows = layout.data;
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
      const std::optional<Numeral> numeral = read_numeral(
          cell, column.power + power_to_column(row, i, layout.headings[i], source), thousands);
      if (numeral) {
        separators.add(*numeral, cell, row.line);
        column.digits.add(*numeral);
      } else if (!marks_missing(cell)) {
        throw InputError(
            fmt::format("{}: {} is not a number; below the header, a table holds only numbers, and "
                        "comments that start with #",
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
  return separators;
}

}  // namespace

void read_columns(const Layout& layout, std::vector<Column>& columns, std::string_view source) {
  SeparatorCheck separators = read_cells(layout, columns, 0, source);
  // One "1,250.5" anywhere says what each "1,000" means.
  if (const char thousands = separators.thousands(); thousands == ',' || thousands == '.') {
    for (Column& column : columns) {
      column = {.power = column.power};
    }
    separators = read_cells(layout, columns, thousands, source);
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
