#include "plot/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nwbstim/error.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/text.hpp>

#include "support/strings.hpp"

namespace nwbstim::plot {
namespace {

constexpr std::string_view per_second = "/s";

std::string number_text(double value, std::string_view unit, int digits) {
  if (unit == per_second) {
    return typeset(fmt::format("{:.{}g}{}", value, digits, per_second));
  }
  try {
    return typeset(format_quantity(value, unit, digits));
  } catch (const InputError&) {  // a lab's type may name any unit
    return fmt::format("{:.{}g} {}", value, digits, unit);
  }
}

std::string field_unit(const Component& component, std::string_view name, std::string_view unit) {
  const Field* field = component.type().field(name);
  if (field == nullptr) {
    return "";
  }
  // The slope of a pure number is no frequency.
  const bool is_pure = unit.empty() || unit == units::none;
  return is_pure && field->unit == units::series_per_second ? std::string(per_second)
                                                            : field->unit_in(unit);
}

std::string value_text(const Value& value, std::string_view unit, int digits) {
  if (const auto* count = std::get_if<std::uint64_t>(&value)) {
    return std::to_string(*count);
  }
  if (const auto* text = std::get_if<std::string>(&value)) {
    return *text;
  }
  const auto* array = std::get_if<std::vector<double>>(&value);
  if (array == nullptr) {
    return number_text(std::get<double>(value), unit, digits);
  }
  const std::string text =
      joined(std::span(*array).first(std::min<std::size_t>(array->size(), 4)), ", ",
             [&](double number) { return number_text(number, unit, digits); });
  return array->size() > 4 ? fmt::format("{}, … ({} values)", text, array->size()) : text;
}

/// Empty if the parameter is no number, or has its default in all.
std::string range_text(std::span<const Component> components, const std::string& name,
                       std::string_view unit) {
  Range range;
  for (const Component& component : components) {
    const Value* value = find(component.parameters(), name);
    value = value != nullptr ? value : find(component.derived(), name);
    range.add(value != nullptr ? as_number(*value).value_or(NAN) : NAN);
  }
  const Field* field = components[0].type().field(name);
  if (range.empty() || field == nullptr || name == "random_seed" ||
      (range.size() == 0 && field->default_value &&
       as_number(*field->default_value) == range.low)) {
    return {};
  }
  const int digits = field->kind == FieldKind::count ? 10 : 5;
  const std::string low = number_text(range.low, field_unit(components[0], name, unit), digits);
  const std::string high = number_text(range.high, field_unit(components[0], name, unit), digits);
  return low == high ? low : fmt::format("{} to {}", low, high);
}

std::vector<std::string> summary_of(std::span<const Component> components, std::string_view unit) {
  const Component& first = components[0];
  Parameters shown = first.parameters();
  // A train is known by its frequency, rather than by the interval that is stored.
  for (const Parameter& derived : first.derived()) {
    const Field* field = first.type().field(derived.name);
    const auto stored = std::ranges::find(shown, field->replaces, &Parameter::name);
    if (stored != shown.end() && field->unit == units::hertz) {
      *stored = derived;
    }
  }
  const auto duration = std::ranges::find(shown, "duration", &Parameter::name);
  if (duration != shown.end()) {  // the time axis shows it, so it is the first to be cut
    std::rotate(duration, duration + 1, shown.end());
  }
  std::vector<std::string> phrases;
  for (const Parameter& parameter : shown) {
    std::string name = parameter.name;
    std::ranges::replace(name, '_', ' ');
    if (const std::string text = range_text(components, parameter.name, unit); !text.empty()) {
      phrases.push_back(name.starts_with("n ") ? fmt::format("{} {}", text, name.substr(2))
                                               : fmt::format("{} {}", name, text));
    }
  }
  return phrases;
}

}  // namespace

std::vector<Reading> readings_of(const Component& component, std::string_view unit) {
  std::vector<Reading> readings{{"start_time", number_text(component.start_time(), "s", 9)}};
  for (const Parameters* list : {&component.parameters(), &component.derived()}) {
    for (const auto& [name, value] : *list) {
      if (!component.type().recipe || name != component.type().recipe->name) {
        readings.push_back({name, value_text(value, field_unit(component, name, unit), 6)});
      }
    }
  }
  return readings;
}

std::string caption_of(const std::vector<const Lane*>& lanes,
                       const std::function<bool(std::string_view)>& fits) {
  const Lane& first =
      **std::ranges::find_if(lanes, [](const Lane* lane) { return lane != nullptr; });
  const std::string& type = first.parts[0].component.type().name;
  std::vector<Component> components;
  Range counts;
  for (const Lane* lane : lanes) {
    if (lane == nullptr) {
      continue;
    }
    counts.add(static_cast<double>(lane->parts.size()));
    for (const Part& part : lane->parts) {
      if (part.component.type().name != type) {
        return lanes.size() == 1 ? fmt::format("{} stimuli", lane->parts.size()) : "several types";
      }
      components.push_back(part.component);
    }
  }
  std::string caption = first.label == type ? "" : type;
  if (counts.high > 1) {
    caption = counts.size() == 0 ? fmt::format("{} components", counts.high)
                                 : fmt::format("{} to {} components", counts.low, counts.high);
  }
  std::string_view separator = caption.empty() ? "" : ": ";
  for (const std::string& phrase : summary_of(components, first.unit)) {
    if (std::string longer = fmt::format("{}{}{}", caption, separator, phrase); fits(longer)) {
      caption = std::move(longer);
      separator = ", ";
    }
  }
  return caption;
}

ShownUnit shown_unit(double magnitude, std::string_view unit) {
  const std::string text = number_text(magnitude, unit, 3);
  const auto space = text.find(' ');
  if (space == std::string::npos) {
    return {};
  }
  ShownUnit shown{text.substr(space + 1)};
  try {
    const Unit prefixed = parse_unit(shown.symbol);
    shown.size = prefixed.known ? prefixed.scale() : 1;
  } catch (const InputError&) {
    shown.size = 1;
  }
  replace_all(shown.symbol, "degC", "°C");
  return shown;
}

std::string_view quantity_name(std::string_view unit) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 4> names{
      {{units::amperes, "Current"},
       {units::volts, "Voltage"},
       {units::watts, "Power"},
       {"V/m", "Field"}}};
  const auto* found = std::ranges::find(names, unit, [](const auto& name) { return name.first; });
  return found == names.end() ? "" : found->second;
}

std::string typeset(std::string number) {
  return number.starts_with('-') ? number.replace(0, 1, "−") : number;
}

std::string escape_markup(std::string_view text) {
  std::string escaped = printable(text);
  // XML has no way to hold the last two.
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 6> entities{
      {{"&", "&amp;"},
       {"<", "&lt;"},
       {">", "&gt;"},
       {"\"", "&quot;"},
       {"\xEF\xBF\xBE", "\uFFFD"},
       {"\xEF\xBF\xBF", "\uFFFD"}}};
  for (const auto& [from, to] : entities) {
    replace_all(escaped, from, to);
  }
  return escaped;
}

}  // namespace nwbstim::plot
