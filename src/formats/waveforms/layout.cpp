#include "formats/waveforms/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/error.hpp>
#include <nwbstim/limits.hpp>

#include "formats/waveforms/numerals.hpp"
#include "formats/waveforms/survey.hpp"
#include "support/typed_text.hpp"

namespace nwbstim::waveforms {
namespace {

/// Joins what spaces have split: "time", "(s)".
void rejoin_units(Row& row) {
  std::vector<std::string_view> joined;
  for (const std::string_view cell : row.cells) {
    const auto opens = [](std::string_view text) { return text.find_first_of("([") == 0; };
    if (!joined.empty() && !joined.back().empty() && opens(cell) && !opens(joined.back())) {
      joined.back() = {&joined.back().front(), &cell.back() + 1};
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

/// A first sample with a slip in it must not pass for a header. Where a row above could be the
/// header, a number in any place gives it away.
void refuse_damaged_numbers(const Row& row, bool has_header_above, std::string_view source) {
  const auto ends_in_number = [&](std::string_view cell) {
    const std::string_view word = cell.substr(cell.rfind(' ') + 1);
    return read_numeral(word) && (word == cell || word.find_first_of("-.,") != std::string::npos);
  };
  const std::string_view lead = row.cells[0];
  const bool is_suspect = (resembles_number(lead) && lead.find(' ') == std::string_view::npos) ||
                          (has_header_above && !read_heading(lead).is_time() &&
                           std::ranges::any_of(row.cells, ends_in_number));
  if (row.is_comment || !is_suspect) {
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
        const auto above = row + 1;
        refuse_damaged_numbers(
            *row,
            above != table.above.rend() && !above->is_comment && above->filled_width() == width,
            source);
      }
      (row->is_comment ? comments : plain).push_back(*row);
    } else if (!row->is_comment) {
      if (plain.empty() && width > 1) {
        refuse_damaged_numbers(*row, false, source);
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
  const auto is_unit = [](std::string_view cell) { return cell == "-" || read_unit_cell(cell); };
  return std::ranges::any_of(row.cells, is_unit) &&
         std::ranges::all_of(row.cells,
                             [&](std::string_view cell) { return cell.empty() || is_unit(cell); });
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

/// The counts on the second line of an ATF file.
struct AtfCounts {
  double records;
  double columns;
};

/// Takes "ATF 1.0" and the counts off `text`.
std::optional<AtfCounts> take_atf_preface(std::string_view& text, std::string_view source) {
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
  return AtfCounts{read_numeral(row.cells[0]).value_or(Numeral{}).value,
                   read_numeral(row.cells[1])->value};
}

/// Header records are free text, which may look like samples. This takes them off `text`, up to
/// "Signals=", and returns how many lines that was. People add and remove records without counting
/// them anew, so nothing is taken unless the quoted titles stand where the count has them.
std::size_t take_atf_records(std::string_view& text, double records) {
  std::size_t start = 0;
  for (std::size_t line = 0; start < text.size() && static_cast<double>(line) <= records; ++line) {
    start = std::min(text.find('\n', start), text.size() - 1) + 1;
  }
  const std::string_view titles = trim(text.substr(start, text.find('\n', start) - start));
  if (!titles.starts_with('"') || !titles.ends_with('"') ||
      resembles_number(titles.substr(1, 16))) {
    return 0;
  }
  start = std::min(start, std::min(text.substr(0, start).find("\n\"Signals="), start) + 1);
  const auto lines = std::ranges::count(text.substr(0, start), '\n');
  text.remove_prefix(start);
  return static_cast<std::size_t>(lines);
}

}  // namespace

Layout find_layout(std::string_view text, std::string_view source) {
  const std::size_t empty_lines = std::min(text.find_first_not_of('\n'), text.size());
  text.remove_prefix(empty_lines);
  const std::optional<AtfCounts> atf = take_atf_preface(text, source);
  const std::size_t first_line = empty_lines + (atf ? 2 + take_atf_records(text, atf->records) : 1);
  Survey table = best_survey(text, first_line, source);
  if (table.width > limits::waveform_columns) {
    throw InputError(fmt::format(
        "{}: has more than the limit of {} columns; samples go down the rows, a series to a column",
        place(source, table.first.line), limits::waveform_columns));
  }
  if (atf && (atf->columns < static_cast<double>(table.first.filled_width()) ||
              atf->columns > static_cast<double>(table.width))) {
    throw InputError(fmt::format("{}: has {} columns, but line 2 announces {}",
                                 place(source, table.first.line), table.width, atf->columns));
  }
  Layout layout{table.data, std::vector<Heading>(table.width), table.first.line};
  const std::vector<Row> rows = header_rows(table, source);
  read_header(rows, layout);
  name_signals(table.above, layout.headings);
  for (std::size_t i = 0; i < table.units.size(); ++i) {
    if (Heading& heading = layout.headings[i]; heading.unit.empty() && !table.units[i].empty()) {
      heading.unit = plain_typography(table.units[i]);
      heading.unit_is_from_cells = true;
    }
  }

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
