#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <nwbstim/error.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/units.hpp>

#include "support/decimal.hpp"
#include "support/strings.hpp"
#include "support/typed_text.hpp"

namespace nwbstim {
namespace {

/// A number as typed, kept as text so that the unit's power of ten joins its exponent before the
/// one rounding to binary.
struct Decimal {
  std::string mantissa;
  int exponent = 0;
  std::string_view rest;
};

void resolve_comma(std::string& digits, std::string_view text) {
  const auto comma = digits.find(',');
  if (comma == std::string::npos) {
    return;
  }
  if (digits.find('.') != std::string::npos || digits.rfind(',') != comma) {
    throw InputError(fmt::format("\"{}\" has separators between thousands; leave them out", text));
  }
  if (comma >= 1 && comma <= 3 && digits[0] != '0' && digits.size() - comma == 4) {
    const std::string whole = digits.substr(0, comma);
    const std::string part = digits.substr(comma + 1);
    throw InputError(fmt::format("\"{0}\" may mean {1}.{2} or {1}{2}; write the one you mean", text,
                                 whole, part));
  }
  digits[comma] = '.';
}

Decimal split_decimal(std::string_view text) {
  std::string_view rest = text;
  const bool negative = rest.starts_with('-');
  if (negative || rest.starts_with('+')) {
    rest = trim(rest.substr(1));
  }
  std::string digits(rest.substr(0, rest.find_first_not_of("0123456789.,")));
  rest.remove_prefix(digits.size());
  resolve_comma(digits, text);
  Decimal decimal{(negative ? "-" : "") + digits, 0, rest};
  if (rest.size() > 1 && (rest[0] == 'e' || rest[0] == 'E')) {
    const char* end = rest.data() + rest.size();
    const auto read =
        std::from_chars(rest.data() + (rest[1] == '+' ? 2 : 1), end, decimal.exponent);
    if (read.ec == std::errc()) {
      decimal.exponent = std::clamp(decimal.exponent, -100'000, 100'000);
      decimal.rest = {read.ptr, end};
    }
  }
  decimal.rest = trim(decimal.rest);
  return decimal;
}

/// The powers of ten whose prefixes people use with this unit.
std::pair<int, int> prefix_range(const Unit& unit) {
  const std::string lead = unit.symbol.substr(0, unit.symbol.find('/'));
  if (!unit.known || lead.empty() || lead == "1" || lead == "rad" || lead == "degC" ||
      lead == "K" || lead.find_first_of("^*") != std::string::npos) {
    return {0, 0};
  }
  if (lead == "Hz" || lead == "Ohm") {
    return {0, 6};
  }
  return {lead == "s" ? -9 : lead == "A" ? -12 : -15, lead == "s" ? 0 : 3};
}

}  // namespace

Quantity parse_quantity(std::string_view text) {
  const std::string plain = plain_typography(text);
  const Decimal decimal = split_decimal(plain);
  const auto no_number = [&] { return InputError(fmt::format("\"{}\" is not a number", text)); };
  Quantity quantity;
  if (!decimal.rest.empty()) {
    if (decimal.rest.find_first_of("0123456789.,+-*") == 0 && !decimal.rest.starts_with("1/")) {
      throw no_number();
    }
    quantity.unit = parse_unit(decimal.rest);
  }
  const Unit& unit = quantity.unit.value_or(Unit{});
  const std::string number = fmt::format("{}e{}", decimal.mantissa, decimal.exponent + unit.power);
  const auto read = read_double(number.data(), number.data() + number.size(), quantity.value);
  quantity.value *= unit.factor;
  if (read.ec == std::errc::result_out_of_range || !std::isfinite(quantity.value)) {
    throw InputError(fmt::format("\"{}\" is beyond the range of a number", text));
  }
  if (read.ec != std::errc() || read.ptr != number.data() + number.size()) {
    throw no_number();
  }
  return quantity;
}

double parse_quantity(std::string_view text, std::string_view unit) {
  const Quantity quantity = parse_quantity(text);
  if (quantity.unit) {
    const Unit expected = parse_unit(unit);
    if (quantity.unit->symbol != expected.symbol) {
      throw InputError(
          fmt::format("\"{}\" {}; it must be {}", text,
                      quantity.unit->known ? "has the wrong dimension" : "has an unknown unit",
                      expected.symbol.empty() ? "a pure number" : "in " + expected.name));
    }
  }
  return quantity.value;
}

std::string format_number(double value) { return fmt::format("{}", value); }

std::string format_quantity(double value, std::string_view unit, int digits) {
  Unit si = parse_unit(unit);
  // The slope of a pure number is "2 /s", which nobody would call hertz.
  if (si.symbol.starts_with("1/") || (si.symbol == "Hz" && unit.starts_with('1'))) {
    si.symbol = si.symbol == "Hz" ? "/s" : si.symbol.substr(1);
  }
  const std::string space = si.symbol.empty() ? "" : " ";
  if (value == 0 || !std::isfinite(value)) {
    return format_number(value == 0 ? 0 : value) + space + si.symbol;
  }
  const Figures figures(std::abs(value), digits);
  const auto [lowest, highest] = prefix_range(si);
  const int power =
      std::clamp(static_cast<int>(std::floor(figures.exponent / 3.0)) * 3, lowest, highest);
  static constexpr std::array<std::string_view, 8> prefix{"f", "p", "n", "µ", "m", "", "k", "M"};
  std::string number = value < 0 ? "-" : "";
  figures.append_to(number, -power, -4, 9);
  return fmt::format("{}{}{}{}", number, space, prefix.at(static_cast<std::size_t>(power + 15) / 3),
                     si.symbol);
}

bool within_amplifier_range(double value, std::string_view unit) {
  // Patch amplifiers end near 1 V and 200 nA; two-electrode clamps reach some hundred µA.
  return !(unit == units::amperes && std::abs(value) > 1e-3) &&
         !(unit == units::volts && std::abs(value) > 2);
}

}  // namespace nwbstim
