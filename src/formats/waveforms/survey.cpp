#include "formats/waveforms/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/error.hpp>

#include "formats/waveforms/numerals.hpp"
#include "support/strings.hpp"
#include "support/typed_text.hpp"

namespace nwbstim::waveforms {
namespace {

constexpr std::size_t rows_above_numbers = 2000;
constexpr std::size_t rows_surveyed = 200;
/// As a delimiter it splits nothing.
constexpr char single_column = '\n';

/// Columns of labels or notes: beside numbers, they hold words and never a number.
std::vector<bool> text_columns(RowReader reader) {
  std::vector<bool> has_word;
  std::vector<bool> has_other;
  Row row;
  const auto is_number = [](std::string_view cell) { return read_numeral(cell).has_value(); };
  for (std::size_t n = 0; n < rows_above_numbers + rows_surveyed && reader.next(row); ++n) {
    if (row.is_comment || std::ranges::none_of(row.cells, is_number)) {
      continue;
    }
    has_word.resize(std::max(has_word.size(), row.cells.size()));
    has_other.resize(has_word.size());
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      if (!has_other[i] && !marks_missing(row.cells[i])) {
        (resembles_number(row.cells[i]) ? has_other : has_word)[i] = true;
      }
    }
  }
  for (std::size_t i = 0; i < has_word.size(); ++i) {
    has_word[i] = has_word[i] && !has_other[i];
  }
  return has_word;
}

Survey survey(RowReader reader) {
  // Spaces also stand between a number and its unit, which must not be passed over.
  if (reader.delimiter() != ' ' && reader.delimiter() != single_column) {
    reader.ignore(text_columns(reader));
  }
  Survey found{reader};
  Row row;
  // A lone "" may be a missing sample or a blank row: what follows it decides.
  for (std::size_t n = 0; reader.next(row) && (!row.is_numeric() || row.filled_width() == 0); ++n) {
    if (n == rows_above_numbers) {
      return found;
    }
    if (row.filled_width() == 0) {
      continue;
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
      found.is_ragged = found.is_ragged || row.cells.size() != found.first.cells.size();
      found.width = std::max(found.width, row.cells.size());
      found.units.resize(found.width);
      for (std::size_t i = 0; i < row.units.size(); ++i) {
        found.units[i] = found.units[i].empty() ? row.units[i] : found.units[i];
      }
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
  if (!has_header && read_numeral(whole.first.cells[0]).value_or(Numeral{}).thousands != 0) {
    return true;  // "100,250.5" is two numbers; a spreadsheet would have quoted one
  }
  if (!has_header) {
    throw InputError(fmt::format(
        "{}: {} may be one number with a decimal comma, or two numbers; add a header that names "
        "each column",
        place(source, whole.first.line), quoted_cell(whole.first.cells[0])));
  }
  return false;
}

Survey best_delimited(std::string_view text, std::size_t first_line, bool with_units,
                      std::string_view source) {
  const auto split_by = [&](char delimiter) {
    RowReader reader(text, delimiter, first_line);
    if (with_units) {
      reader.take_units();
    }
    return survey(std::move(reader));
  };
  const Survey whole = split_by(single_column);
  Survey best = whole;
  for (const char delimiter : {'\t', ';', ',', '|', ' '}) {
    if (text.find(delimiter) == std::string_view::npos &&
        (delimiter != ' ' || text.find('\t') == std::string_view::npos)) {
      continue;
    }
    Survey split = split_by(delimiter);
    const bool ties = split.numeric_rows == best.numeric_rows && best.width == 1;
    // "1 250" below "999" is one number.
    const auto delimits = [&] {
      return delimiter == ',' ? commas_delimit(split, whole, source)
                              : delimiter != ' ' || !split.is_ragged;
    };
    if (split.width > 1 && (split.numeric_rows > best.numeric_rows || (ties && delimits()))) {
      best = std::move(split);
    }
  }
  return best;
}

[[noreturn]] void refuse_without_numbers(RowReader lines, std::string_view source) {
  constexpr std::string_view rule = "a waveform is a table with a column for each series";
  for (Row row; lines.next(row);) {
    if (!row.is_comment && resembles_number(row.cells[0])) {
      throw InputError(fmt::format("{}: {} is no row of numbers; {}", place(source, row.line),
                                   quoted_cell(row.cells[0]), rule));
    }
  }
  throw InputError(fmt::format("{}: has no row of numbers; {}", source, rule));
}

}  // namespace

bool resembles_number(std::string_view cell) {
  if (!cell.empty() && cell[0] >= '0' && cell[0] <= '9') {
    return true;
  }
  const std::string plain = lower_case(plain_typography(cell));
  const std::string_view rest =
      std::string_view(plain).substr(std::min(plain.find_first_not_of("+-.(<>~'\""), plain.size()));
  return rest.find_first_of("0123456789") == 0 || rest == "inf" || rest == "infinity" ||
         starts_with_error_value(cell);
}

Survey best_survey(std::string_view text, std::size_t first_line, std::string_view source) {
  Survey bare = best_delimited(text, first_line, false, source);
  if (bare.numeric_rows == rows_surveyed) {
    return bare;
  }
  // A header may be "10 pA, 20 pA", so the cells have units only if most rows need that.
  const Survey with_units = best_delimited(text, first_line, true, source);
  if (with_units.numeric_rows == 0) {
    refuse_without_numbers({text, single_column, first_line}, source);
  }
  return with_units.numeric_rows > 2 * bare.numeric_rows ? with_units : bare;
}

}  // namespace nwbstim::waveforms
