#include "formats/waveforms/heading.hpp"

#include <fmt/core.h>

#include <nwbstim/error.hpp>
#include <nwbstim/text.hpp>

#include "formats/waveforms/rows.hpp"
#include "support/strings.hpp"

namespace nwbstim::waveforms {
namespace {

/// The SI symbol of a known unit; "?" for one whose letter case leaves it in doubt.
std::optional<std::string> dimension_of(std::string_view text) {
  if (text.empty() || text.size() > 40) {
    return std::nullopt;
  }
  try {
    const Unit unit = parse_unit(text);
    return unit.known ? std::optional(unit.symbol) : std::nullopt;
  } catch (const InputError&) {
    return "?";
  }
}

bool names_time(std::string_view name) {
  const std::string key = spelling_key(name);
  return key.starts_with("time") || key.ends_with("time") ||
         is_among(key, " t ts zeit temps tiempo tempo tijd tid czas elapsed ");
}

/// Without brackets, only what can hardly be part of a name counts: "I_pA", but not "Channel A",
/// "stim_amp" or "step 50 pA".
bool is_unit_suffix(std::string_view name, std::string_view suffix) {
  const std::string dimension = dimension_of(suffix).value_or("");
  const std::string key = spelling_key(name);
  if (dimension == "s" || (names_time(name) && is_among(suffix, " S MS Ms "))) {
    return names_time(name) || (name.empty() && suffix != "min" && suffix != "h");
  }
  const auto number = name.find_last_not_of("0123456789.");
  const bool ends_in_number = !name.empty() && number != name.size() - 1 &&
                              (number == std::string_view::npos ||
                               std::string_view(" _-+=").find(name[number]) != std::string::npos);
  if (!is_among(dimension, " A V W V/m ? ") || ends_in_number || lower_case(suffix) == "amp") {
    return false;
  }
  return suffix.size() > 1 || key.ends_with("current") || key.ends_with("voltage") ||
         key.ends_with("power") || is_among(key, " i v u vm im stim stimulus cmd command ");
}

/// Splits "I (pA)". What the brackets hold may be a unit that we do not know, if it is one word.
std::optional<Heading> split_bracketed(std::string_view text) {
  const auto kind = std::string_view(")]}").find(text.empty() ? ' ' : text.back());
  const auto open = kind == std::string_view::npos ? kind : text.rfind("([{"[kind]);
  if (open == std::string_view::npos) {
    return std::nullopt;
  }
  std::string_view unit = trim(text.substr(open + 1, text.size() - open - 2));
  if (unit.starts_with("in ")) {
    unit.remove_prefix(3);
  }
  if (!dimension_of(unit) &&
      (unit.size() > 40 || unit.find_first_of(" 0123456789") != std::string_view::npos)) {
    return std::nullopt;
  }
  return Heading{std::string(trim(text.substr(0, open))), std::string(unit)};
}

Heading split_suffix(std::string_view text) {
  if (text.size() > 1 && is_unit_suffix("", text) && text.find('/') == std::string_view::npos) {
    return {"", std::string(text)};
  }
  const auto cut = text.find_last_of(" _/.,");
  if (cut != std::string_view::npos) {
    std::string_view name = text.substr(0, cut);
    name = name.substr(0, name.find_last_not_of(" _/,") + 1);
    if (name.ends_with(" in") || name.ends_with("_in")) {
      name.remove_suffix(3);
    }
    if (is_unit_suffix(name, text.substr(cut + 1))) {
      return {std::string(name), std::string(text.substr(cut + 1))};
    }
  }
  return {std::string(text)};
}

}  // namespace

bool Heading::is_time() const {
  const auto dimension = dimension_of(unit);
  return dimension == "s" || (names_time(name) && (!dimension || is_among(*dimension, " S ? ")));
}

bool Heading::may_be_index() const {
  return unit.empty() &&
         is_among(spelling_key(name),
                  "  # i n x no no. nr id idx index row point points sample samples sample# "
                  "samplenumber sampleindex unnamed:0 ");
}

Heading read_heading(std::string_view cell) {
  std::string text(cell);
  replace_all(text, "\"\"", "\"");
  replace_all(text, "\u00A0", " ");
  replace_all(text, "\uFF08", "(");
  replace_all(text, "\uFF09", ")");
  if (text.starts_with('\'') && text.find_first_of("=+-@") == 1) {  // see csv_cell
    text.erase(0, 1);
  }
  const std::optional<Heading> bracketed = split_bracketed(trim(text));
  Heading heading = bracketed ? *bracketed : split_suffix(trim(text));
  if (names_time(heading.name) && is_among(heading.unit, " S mS uS MS Ms US ")) {  // not siemens
    heading.unit = lower_case(heading.unit);
  }
  return heading;
}

std::optional<std::string> read_unit_cell(std::string_view cell) {
  if (const auto heading = split_bracketed(cell); heading && heading->name.empty()) {
    return heading->unit;
  }
  // Alone, these letters name a time, a count or a channel more often than teslas or newtons.
  const bool is_name = is_among(lower_case(cell), " t n c k m h amp ");
  return !is_name && dimension_of(cell) ? std::optional(std::string(cell)) : std::nullopt;
}

std::optional<Unit> settle_unit(std::string_view states, std::string_view given,
                                std::string_view option, std::string_view where) {
  const auto parse = [](std::string_view text, std::string_view source) {
    try {
      return parse_unit(text);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", source, error.what()));
    }
  };
  if (given.empty()) {
    return states.empty() ? std::nullopt : std::optional(parse(states, where));
  }
  Unit unit = parse(given, option);
  if (dimension_of(states).value_or("?") != "?") {
    const Unit stated = parse_unit(states);
    if (stated.symbol != unit.symbol || stated.scale() != unit.scale()) {
      throw InputError(fmt::format("{}: the file gives the unit {}, but {} is {}; leave {} out",
                                   where, quoted_cell(states), option, quoted_cell(given), option));
    }
  }
  return unit;
}

void ask_for_unit(std::string_view where, std::string_view what, std::string_view also) {
  throw InputError(fmt::format(
      "{}: the file does not give the unit of {}; give it with `unit`, such as pA or mV "
      "(none for pure numbers){}",
      where, what, also.empty() ? "" : fmt::format("; {} is needed as well", also)));
}

}  // namespace nwbstim::waveforms
