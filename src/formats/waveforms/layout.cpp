#include "formats/waveforms/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/error.hpp>
#include <nwbstim/limits.hpp>

#include "formats/waveforms/numerals.hpp"

namespace nwbstim::waveforms {
namespace {

constexpr std::size_t rows_above_numbers = 2000;
constexpr std::size_t rows_surveyed = 200;
/// As a delimiter it splits nothing.
constexpr char single_column = '\n';

/// The start of a table, as one delimiter splits it.
struct Survey {
  RowReader data;
  std::vector<Row> above{};  ///< the last rows before the numbers
  Row first{};
  std::size_t numeric_rows = 0;
  std::size_t width = 0;
  bool first_column_rises = true;
};

Survey survey(RowReader reader) {
  Survey found{reader};
  Row row;
  for (std::size_t n = 0; reader.next(row) && !row.is_numeric(); ++n) {
    if (n == rows_above_numbers) {
      return found;
    }
    if (found.above.size() == 8) {
      found.above.erase(found.above.begin());
    }
    found.above.push_back(row);
    found.data = reader;
  }
  reader = found.data;
  double last = -HUGE_VAL;
  for (std::size_t n = 0; n < rows_surveyed && reader.next(row); ++n) {
    if (row.is_numeric()) {
      if (found.numeric_rows++ == 0) {
        found.first = row;
      }
      found.width = std::max(found.width, row.cells.size());
      const double value = read_numeral(row.cells[0]).value_or(Numeral{}).value;
      found.first_column_rises = found.first_column_rises && value > last;
      last = value;
    }
  }
  return found;
}

/// Whether rows such as "0,5" are two columns, rather than one with decimal commas.
bool commas_delimit(const Survey& split, const Survey& whole, std::string_view source) {
  const bool has_header = !split.above.empty();
  if ((has_header && split.above.back().cells.size() > 1) ||
      (split.first_column_rises && split.numeric_rows > 1)) {
    return true;
  }
  if (!has_header) {
    throw InputError(fmt::format(
        "{}: {} may be one number with a decimal comma, or two numbers; add a header that names "
        "each column",
        place(source, whole.first.line), quoted_cell(whole.first.cells[0])));
  }
  return false;
}

/// The delimiter that gives the most rows of numbers wins.
Survey best_survey(std::string_view text, std::size_t first_line, std::string_view source) {
  const Survey whole = survey({text, single_column, first_line});
  Survey best = whole;
  for (const char delimiter : {'\t', ';', ',', '|', ' '}) {
    Survey split = survey({text, delimiter, first_line});
    const bool ties = split.numeric_rows == best.numeric_rows && best.width == 1;
    if (split.width > 1 && (split.numeric_rows > best.numeric_rows ||
                            (ties && (delimiter != ',' || commas_delimit(split, whole, source))))) {
      best = std::move(split);
    }
  }
  if (best.numeric_rows == 0) {
    throw InputError(fmt::format(
        "{}: has no row of numbers; a waveform is a table with a column for each series, and with "
        "units and other text only in its header",
        source));
  }
  return best;
}

/// Joins what spaces have split: "time", "(s)".
void rejoin_units(Row& row) {
  std::vector<std::string_view> joined;
  for (const std::string_view cell : row.cells) {
    const auto opens = [](std::string_view text) { return text.find_first_of("([") == 0; };
    if (!joined.empty() && opens(cell) && !opens(joined.back())) {
      joined.back() = {joined.back().data(), cell.data() + cell.size()};
    } else {
      joined.push_back(cell);
    }
  }
  row.cells = std::move(joined);
}

/// pandas heads unnamed columns ",0,1", or "0,1" above a time column that starts at "0.0".
bool counts_columns(const Row& row, const Row& next) {
  const std::size_t skipped = row.cells[0].empty() ? 1 : 0;
  for (std::size_t i = skipped; i < row.cells.size(); ++i) {
    if (row.cells[i] != std::to_string(i - skipped)) {
      return false;
    }
  }
  return row.cells.size() > 1 && next.cells[0] == (skipped == 1 ? "0" : "0.0");
}

/// A first sample with a slip in it must not pass for a header.
void refuse_damaged_numbers(const Row& row, std::string_view source) {
  const std::string_view lead = row.cells[0];
  const auto digit = lead.find_first_not_of("+-.");
  const bool starts_as_number = digit < lead.size() && lead[digit] >= '0' && lead[digit] <= '9' &&
                                lead.find(' ') == std::string_view::npos;
  if (row.is_comment || !starts_as_number) {
    return;
  }
  for (const std::string_view cell : row.cells) {
    if (!read_numeral(cell) && !marks_missing(cell)) {
      throw InputError(
          fmt::format("{}: {} is not a number", place(source, row.line), quoted_cell(cell)));
    }
  }
}

/// The rows just above the numbers that have a cell for each column. Comments count only where
/// nothing else does, as numpy.savetxt writes its header as one.
std::vector<Row> header_rows(Survey& table, std::string_view source) {
  const bool spaced = table.data.delimiter() == ' ';
  std::vector<Row> plain;
  std::vector<Row> comments;
  for (auto row = table.above.rbegin(); row != table.above.rend(); ++row) {
    if (spaced) {
      rejoin_units(*row);
    }
    const std::size_t width = row->filled_width();
    if (width >= table.first.filled_width() && width <= table.width) {
      if (plain.empty()) {
        refuse_damaged_numbers(*row, source);
      }
      (row->is_comment ? comments : plain).push_back(*row);
    } else if (!row->is_comment) {
      if (plain.empty() && width > 1) {
        refuse_damaged_numbers(*row, source);
      }
      if (plain.empty() && width > 1 && !spaced) {
        throw InputError(fmt::format(
            "{}: the header names {} columns, but line {} has {}; each column needs one name",
            place(source, row->line), width, table.first.line, table.first.filled_width()));
      }
      break;
    }
  }
  return plain.empty() ? comments : plain;
}

bool gives_units(const Row& row) {
  const auto is_unit = [](std::string_view cell) { return read_unit_cell(cell).has_value(); };
  return std::ranges::any_of(row.cells, is_unit) &&
         std::ranges::all_of(row.cells, [&](std::string_view cell) {
           return cell.empty() || cell == "-" || is_unit(cell);
         });
}

/// `rows` run upwards from the numbers.
void read_header(const std::vector<Row>& rows, Layout& layout) {
  auto units = std::ranges::find_if(rows, gives_units);
  // Alone, "A,V" may as well be names; "s,A" cannot.
  if (units != rows.end() && units + 1 == rows.end() && !read_heading(units->cells[0]).is_time() &&
      !Heading{"", read_unit_cell(units->cells[0]).value_or("")}.is_time()) {
    units = rows.end();
  }
  const auto names = units == rows.end() ? rows.begin() : units + 1;
  for (std::size_t i = 0; i < layout.headings.size(); ++i) {
    Heading& heading = layout.headings[i];
    if (names != rows.end() && i < names->cells.size()) {
      heading = read_heading(names->cells[i]);
      layout.line = names->line;
    }
    if (units != rows.end() && i < units->cells.size()) {
      heading.unit = read_unit_cell(units->cells[i]).value_or(heading.unit);
      layout.line = units->line;
    }
  }
}

/// An ATF file of several channels repeats "Trace #1" for each; its "Signals=" tells them apart.
void name_signals(const std::vector<Row>& above, std::vector<Heading>& headings) {
  for (const Row& row : above) {
    const std::size_t width = std::min(row.filled_width(), headings.size());
    if (row.cells[0] == "Signals=" && width > 2 && row.cells[1] != row.cells[2]) {
      for (std::size_t i = 1; i < width; ++i) {
        headings[i].name = fmt::format("{} {}", row.cells[i], headings[i].name);
      }
    }
  }
}

/// Takes "ATF 1.0" and the counts of records and columns off `text`. Returns the count of columns.
std::optional<double> take_atf_preface(std::string_view& text, std::string_view source) {
  const std::string_view mark = text.substr(text.starts_with('"') ? 1 : 0, 5);
  const auto first_end = text.find('\n');
  const auto version = text.find_first_not_of("\"ATF \t,;");
  if (!mark.starts_with("ATF") || version >= first_end || text.substr(version, 1) != "1") {
    return std::nullopt;
  }
  text.remove_prefix(std::min(first_end, text.size() - 1) + 1);
  std::string counts(text.substr(0, std::min<std::size_t>(text.find('\n'), 100)));
  text.remove_prefix(std::min(text.find('\n'), text.size()));
  std::ranges::replace_if(counts, [](char c) { return c == ',' || c == ';'; }, ' ');
  Row row;
  if (!RowReader(counts, ' ').next(row) || row.cells.size() != 2 || !read_numeral(row.cells[1])) {
    throw InputError(fmt::format(
        "{}: an ATF file gives its numbers of header records and of columns here, not {}",
        place(source, 2), quoted_cell(counts)));
  }
  return read_numeral(row.cells[1])->value;
}

}  // namespace

Layout find_layout(std::string_view text, std::string_view source) {
  const std::optional<double> atf_columns = take_atf_preface(text, source);
  Survey table = best_survey(text, atf_columns ? 2 : 1, source);
  if (table.width > limits::waveform_columns) {
    throw InputError(fmt::format(
        "{}: has more than the limit of {} columns; samples go down the rows, a series to a column",
        place(source, table.first.line), limits::waveform_columns));
  }
  if (atf_columns && (*atf_columns < static_cast<double>(table.first.filled_width()) ||
                      *atf_columns > static_cast<double>(table.width))) {
    throw InputError(fmt::format("{}: has {} columns, but line 2 announces {}",
                                 place(source, table.first.line), table.width, *atf_columns));
  }
  Layout layout{table.data, std::vector<Heading>(table.width), table.first.line};
  const std::vector<Row> rows = header_rows(table, source);
  read_header(rows, layout);
  name_signals(table.above, layout.headings);

  Row second;
  table.data.next(second);
  const RowReader after_first = table.data;
  if (rows.empty() && table.data.next(second) && counts_columns(table.first, second)) {
    layout.data = after_first;
    layout.headings[0].name = table.first.cells[0].empty() ? "index" : "";
  }
  return layout;
}

}  // namespace nwbstim::waveforms
