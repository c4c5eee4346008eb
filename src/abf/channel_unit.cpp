#include "abf/channel_unit.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nwbstim/quantity.hpp>
#include <nwbstim/rounding.hpp>

#include "support/strings.hpp"

namespace nwbstim::abf {
namespace {

ChannelUnit stated_unit(const std::string& text) {
  if (text.empty()) {
    return {"unknown"};
  }
  // On a rig, "C" is the temperature of the bath, and not a charge.
  if (text == "C") {
    return {"degrees Celsius"};
  }
  try {
    const Unit unit = parse_unit(text);
    return {unit.name.empty() ? std::string(units::none) : unit.name, unit.scale()};
  } catch (const InputError&) {
    return {"unknown"};  // such as "MV", which may be milli or mega
  }
}

ChannelUnit given_unit(const std::string& text) {
  try {
    const bool has_number = text.find_first_of("+-.0123456789") == 0;
    const Quantity one = parse_quantity(has_number ? text : "1 " + text);
    if (!one.unit || !std::isnormal(one.value)) {
      throw InputError(fmt::format("\"{}\" must be a unit, as in \"mV\" or \"0.05 mV\"", text));
    }
    return {one.unit->name.empty() ? std::string(units::none) : one.unit->name, one.value};
  } catch (const InputError& error) {
    throw InputError(std::string("`units`: ") + error.what());
  }
}

}  // namespace

double ChannelUnit::to_si(double level) const { return round_decimal(level * scale, 0) + 0.0; }

std::pair<std::string, std::string> split_option(const std::string& text, std::string_view option,
                                                 std::string_view form) {
  const std::size_t sign = text.find('=');
  const std::string_view whole = text;
  if (sign == std::string::npos || trim(whole.substr(0, sign)).empty() ||
      trim(whole.substr(sign + 1)).empty()) {
    throw InputError(fmt::format("{} is \"{}\", but must have the form {}", option, text, form));
  }
  return {std::string(trim(whole.substr(0, sign))), std::string(trim(whole.substr(sign + 1)))};
}

ChannelUnit unit_of(const Channel& channel, const AbfOptions& options) {
  for (const std::string& option : options.units) {
    const auto [name, unit] = split_option(option, "`units`", "NAME=UNIT");
    if (name == channel.name) {
      return given_unit(unit);
    }
  }
  return stated_unit(channel.unit);
}

}  // namespace nwbstim::abf
