#include "formats/waveforms/numerals.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "support/decimal.hpp"
#include "support/strings.hpp"
#include "support/typed_text.hpp"
#include "support/utf8.hpp"

namespace nwbstim::waveforms {
namespace {

constexpr std::size_t longest_numeral = 400;  // "%f" of the largest double

std::string_view take_figures(std::string_view& text) {
  std::size_t n = 0;
  while (n < text.size() && text[n] >= '0' && text[n] <= '9') {
    ++n;
  }
  const std::string_view figures = text.substr(0, n);
  text.remove_prefix(n);
  return figures;
}

char take_any(std::string_view& text, std::string_view letters) {
  if (text.empty() || letters.find(text[0]) == std::string_view::npos) {
    return 0;
  }
  const char taken = text[0];
  text.remove_prefix(1);
  return taken;
}

/// `whole` and `part` run together, times 10^`place`; NaN if no double is that large or small.
double decimal_value(std::string_view whole, std::string_view part, int place) {
  std::array<char, longest_numeral + 16> text;
  char* end = std::ranges::copy(part, std::ranges::copy(whole, text.data()).out).out;
  *end++ = 'e';
  end = std::to_chars(end, text.data() + text.size(), place).ptr;
  double value = std::numeric_limits<double>::quiet_NaN();
  read_double(text.data(), end, value);
  return value;
}

bool prints_from_float32(double magnitude, int last_place) {
  if (magnitude > std::numeric_limits<float>::max()) {
    return false;
  }
  const double distance = std::abs(magnitude - static_cast<float>(magnitude));
  return distance <= 0.5 * std::pow(10.0, last_place) + 0x1p-52 * magnitude;
}

std::optional<Numeral> read_ascii_numeral(std::string_view text, int power) {
  const bool negative = take_any(text, "+-") == '-';
  const std::string_view whole = take_figures(text);
  Numeral numeral{.separator = take_any(text, ".,")};
  const std::string_view part = take_figures(text);
  if ((whole.empty() && part.empty()) || (numeral.separator == ',' && part.empty())) {
    return std::nullopt;
  }
  numeral.may_be_grouped =
      text.empty() && part.size() == 3 && !whole.empty() && whole.size() <= 3 && whole[0] != '0';
  int exponent = 0;
  if (take_any(text, "eEdD") != 0) {
    const int sign = take_any(text, "+-") == '-' ? -1 : 1;
    const std::string_view figures = take_figures(text);
    if (figures.empty() || figures.size() > 4) {
      return std::nullopt;
    }
    std::from_chars(figures.data(), figures.data() + figures.size(), exponent);
    exponent *= sign;
  }
  if (!text.empty()) {
    return std::nullopt;
  }
  const int printed_place = exponent - static_cast<int>(part.size());
  numeral.last_place = printed_place + power;
  const double magnitude = decimal_value(whole, part, numeral.last_place);
  if (std::isnan(magnitude)) {
    return std::nullopt;
  }
  numeral.value = negative ? -magnitude : magnitude;
  const auto zeros = [](std::string_view figures) {
    return std::min(figures.find_first_not_of('0'), figures.size());
  };
  const std::size_t leading = zeros(whole) + (zeros(whole) == whole.size() ? zeros(part) : 0);
  numeral.digits = static_cast<int>(whole.size() + part.size() - leading);
  if (numeral.digits > std::numeric_limits<float>::digits10) {
    numeral.fits_float32 = prints_from_float32(
        power == 0 ? magnitude : decimal_value(whole, part, printed_place), printed_place);
  }
  return numeral;
}

/// "1,250.5", "1.250,5", "1 250,5" or "1'250": up to three figures, and then groups of three.
std::optional<Numeral> read_grouped_numeral(std::string_view text, int power) {
  const char sign = take_any(text, "+-");
  const std::string_view lead = take_figures(text);
  if (lead.empty() || lead.size() > 3 || lead[0] == '0' || text.find_first_of(",. '") != 0) {
    return std::nullopt;
  }
  const char mark = text[0];
  std::string plain = (sign == '-' ? "-" : "") + std::string(lead);
  while (take_any(text, {&mark, 1}) != 0) {
    const std::string_view group = take_figures(text);
    if (group.size() != 3) {
      return std::nullopt;
    }
    plain += group;
  }
  std::optional<Numeral> numeral = read_ascii_numeral(plain.append(text), power);
  if (!numeral || text.find_first_of("eEdD") != std::string_view::npos) {
    return std::nullopt;
  }
  numeral->thousands = mark;
  return numeral;
}

/// Whether the samples follow a slope or a curve: they keep moving one way, either from sample to
/// sample or by one last digit at a time.
bool moves_gradually(std::span<const double> samples, const Precision& rounding) {
  int continued = 0;
  double last_change = 0;
  std::size_t last_at = 0;
  bool last_was_fine = false;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const double change = samples[i] - samples[i - 1];
    if (change == 0 || std::isnan(change)) {
      continue;
    }
    const bool fine =
        std::abs(change) < 1.5 * (rounding.step + 2 * rounding.relative * std::abs(samples[i]));
    const bool same_way = last_change != 0 && (change > 0) == (last_change > 0);
    if (same_way && (last_at + 1 == i || (fine && last_was_fine)) && ++continued == 8) {
      return true;
    }
    last_change = change;
    last_at = i;
    last_was_fine = fine;
  }
  return false;
}

}  // namespace

std::optional<Numeral> read_numeral(std::string_view cell, int power, char thousands) {
  if (cell.size() > longest_numeral) {
    return std::nullopt;
  }
  const auto read = [&](std::string_view text) {
    const std::optional<Numeral> plain = read_ascii_numeral(text, power);
    return !plain || (plain->may_be_grouped && plain->separator == thousands)
               ? read_grouped_numeral(text, power)
               : plain;
  };
  const std::optional<Numeral> numeral = read(cell);
  return numeral || is_ascii(cell) ? numeral : read(plain_typography(cell));
}

std::string_view take_unit(std::string_view& cell) {
  // The number is the longest start of the cell that is one, since a unit may hold figures too.
  for (std::size_t end = std::min(cell.size(), longest_numeral); end > 0; --end) {
    if (cell[end - 1] < '0' || cell[end - 1] > '9' || !read_numeral(cell.substr(0, end))) {
      continue;
    }
    const std::string_view unit = trim(cell.substr(end));
    if (unit.empty() || unit.find_first_of("0123456789+-.,;:|\t") == 0 ||
        unit.find_first_of(" ,;|\t") != std::string_view::npos) {
      return {};
    }
    cell = cell.substr(0, end);
    return unit;
  }
  return {};
}

bool marks_missing(std::string_view cell) {
  static constexpr std::array<std::string_view, 11> marks{
      "", "nan", "-nan", "+nan", "na", "n/a", "#n/a", "<na>", "null", "none", "-nan(ind)"};
  if (cell.find_first_of("0123456789") != std::string_view::npos) {
    return false;
  }
  return std::ranges::find(marks, lower_case(plain_typography(cell))) != marks.end();
}

void PrintedDigits::add(const Numeral& numeral) {
  if (numeral.digits == 0) {
    return;
  }
  if (numeral.digits > most_digits_) {
    most_digits_ = numeral.digits;
    coarsest_place_of_longest_ = numeral.last_place;
  } else if (numeral.digits == most_digits_) {
    coarsest_place_of_longest_ = std::max(coarsest_place_of_longest_, numeral.last_place);
  }
  finest_place_ = std::min(finest_place_, numeral.last_place);
  all_fit_float32_ = all_fit_float32_ && numeral.fits_float32;
}

// Half a unit in the last bit for the rounding to binary, and half for printing its shortest form.
double PrintedDigits::binary_rounding() const { return all_fit_float32_ ? 0x1p-23 : 0x1p-52; }

Precision PrintedDigits::rounding() const {
  if (most_digits_ == 0) {
    return {};
  }
  // "%.3f" ends its longest numbers at one place; "%.6g" ends them wherever their size puts it.
  const bool fixed_place = coarsest_place_of_longest_ == finest_place_;
  return {.step = std::pow(10.0, finest_place_),
          .relative = binary_rounding() + (fixed_place ? 0 : 5 * std::pow(10.0, -most_digits_))};
}

Precision PrintedDigits::precision_of(std::span<const double> samples) const {
  if (moves_gradually(samples, rounding())) {
    return rounding();
  }
  return {.relative = binary_rounding() + 5 * std::pow(10.0, -std::max(most_digits_, 6))};
}

}  // namespace nwbstim::waveforms
