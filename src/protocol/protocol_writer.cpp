#include <fmt/core.h>

#include <algorithm>
#include <nwbstim/quantity.hpp>
#include <nwbstim/text.hpp>

#include "formats/document.hpp"
#include "model/overloaded.hpp"
#include "model/strings.hpp"
#include "protocol/family.hpp"

namespace nwbstim {
namespace {

/// Plain words stand bare. Anything that a YAML reader might take for something else is quoted.
std::string yaml_text(const std::string& text) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const auto is_plain = [&](char c) {
    return is_letter(c) || (c >= '0' && c <= '9') ||
           std::string_view(" _-./").find(c) != std::string_view::npos;
  };
  const bool keyword = is_among(lower_case(text), " null true false yes no on off y n ");
  return !text.empty() && is_letter(text.front()) && text.back() != ' ' && !keyword &&
                 std::ranges::all_of(text, is_plain)
             ? text
             : quote(text);
}

std::string yaml_number(double value, const std::string& unit) {
  std::string text = format_quantity(value, unit, 0);
  // The name of a unit that is not known may hold anything.
  return text.find_first_of(",:#[]{}\"'\\\n") == std::string::npos && printable(text) == text
             ? text
             : quote(text);
}

std::string yaml_value(const Value& value, const std::string& unit) {
  const auto number = [&](double x) { return yaml_number(x, unit); };
  return std::visit(
      Overloaded{number, [](std::uint64_t count) { return std::to_string(count); },
                 [](const std::string& text) { return yaml_text(text); },
                 [&](const std::vector<double>& array) { return bracketed(array, ", ", number); }},
      value);
}

std::string yaml_values(const std::vector<Value>& values, const std::string& unit) {
  const Variation variation = variation_of(values);
  std::string first = yaml_value(values.front(), unit);
  switch (variation.kind) {
    case Variation::Kind::constant:
      return first;
    case Variation::Kind::step:
      return fmt::format("{{first: {}, step: {}}}", first, yaml_number(variation.change, unit));
    case Variation::Kind::factor:
      return fmt::format("{{first: {}, factor: {}}}", first, variation.change);
    case Variation::Kind::values:
      break;
  }
  return "{values: " +
         bracketed(values, ", ", [&](const Value& value) { return yaml_value(value, unit); }) + "}";
}

void write_components(std::string& yaml, const std::vector<Counterparts>& list,
                      const std::string& unit, const std::string& indent,
                      const Component* parent = nullptr) {
  yaml += indent + (list.empty() ? "components: []\n" : "components:\n");
  for (const Counterparts& components : list) {
    const Component& first = *components.front();
    const std::string own_unit = parent != nullptr ? parent->unit_of(first, unit) : unit;
    const auto line = [&](std::string_view key, const std::string& value) {
      yaml += fmt::format("{}    {}: {}\n", indent, key, value);
    };
    yaml += fmt::format("{}  - type: {}\n", indent, yaml_text(first.type().name));
    line("name", yaml_text(first.name()));
    if (!first.description().empty()) {
      line("description", yaml_text(first.description()));
    }
    if (!first.role().empty()) {
      line("role", yaml_text(first.role()));
    }
    line("start_time",
         yaml_values(values_of(components, "start_time"), std::string(units::seconds)));
    for (const auto& parameter : first.parameters()) {
      if (!is_implied(components, parameter.name)) {
        line(yaml_text(parameter.name),
             yaml_values(values_of(components, parameter.name),
                         first.type().field(parameter.name)->unit_in(own_unit)));
      }
    }
    if (!first.components().empty() && !first.type().expand) {
      write_components(yaml, children_of(components), own_unit, indent + "    ", &first);
    }
  }
}

void write_text(std::string& yaml, std::string_view key, const std::string& text) {
  if (!text.empty()) {
    yaml += fmt::format("{}: {}\n", key, yaml_text(text));
  }
}

void write_number(std::string& yaml, std::string_view key, double value, std::string_view unit) {
  if (value != 0) {
    yaml += fmt::format("{}: {}\n", key, format_quantity(value, unit, 0));
  }
}

std::string family_yaml(std::span<const Sweep> family) {
  const Sweep& first = family.front();
  std::string yaml;
  write_text(yaml, "name", first.name);
  write_text(yaml, "description", first.description);
  std::string unit = first.stimulus.unit();
  if (first.kind == SeriesKind::current_clamp || first.kind == SeriesKind::voltage_clamp) {
    write_text(yaml, "clamp", first.kind == SeriesKind::current_clamp ? "current" : "voltage");
    unit = first.kind == SeriesKind::current_clamp ? units::amperes : units::volts;
  } else if (first.kind != SeriesKind::unspecified) {
    write_text(yaml, "unit", unit.empty() ? std::string(units::none) : unit);
  }
  write_text(yaml, "site", first.site);
  write_number(yaml, "wavelength", first.wavelength, "meters");
  write_number(yaml, "rate", first.rate, units::hertz);
  write_number(yaml, "duration", first.duration, units::seconds);
  if (family.size() > 1) {
    yaml += fmt::format("sweeps: {}\n", family.size());
  }
  std::vector<Value> names;
  std::vector<Value> starts;
  for (const Sweep& sweep : family) {
    names.emplace_back(sweep.series);
    if (sweep.starting_time) {
      starts.emplace_back(sweep.starting_time->value);
    }
  }
  if (!first.series.empty()) {
    yaml += "series: " + yaml_values(names, "") + "\n";
  }
  if (!starts.empty()) {
    // One time is that of the first sweep alone, so equal times of several need spelling out.
    const std::string times = yaml_values(starts, std::string(units::seconds));
    yaml += "starting_time: " +
            (starts.size() > 1 && !times.starts_with('{') ? "{first: " + times + ", step: 0 s}"
                                                          : times) +
            "\n";
  }
  write_components(yaml, counterparts(family), unit, "");
  return yaml;
}

std::string visual_yaml(const VisualProtocol& visual) {
  std::string yaml;
  write_text(yaml, "name", visual.name);
  write_text(yaml, "description", visual.description);
  yaml += "display: " + yaml_text(visual.display) + "\n";
  write_number(yaml, "starting_time", visual.starting_time, units::seconds);
  write_text(yaml, "source_metadata", visual.source_metadata);
  write_components(yaml, counterparts({&visual.stimuli.components()}), "", "");
  return yaml;
}

/// In one document, all sweeps have a starting time, or none after the first has.
std::size_t family_size(std::span<const Sweep> sweeps) {
  const bool timed = sweeps.size() > 1 && sweeps[0].starting_time && sweeps[1].starting_time;
  std::size_t n = 1;
  while (n < sweeps.size() && sweeps[n].starting_time.has_value() == timed &&
         same_family(sweeps[0], sweeps[n])) {
    ++n;
  }
  return n;
}

}  // namespace

std::string to_yaml(const Protocol& protocol) {
  std::vector<std::string> documents;
  for (std::span sweeps(protocol.sweeps); !sweeps.empty();) {
    const std::size_t n = family_size(sweeps);
    documents.push_back(family_yaml(sweeps.first(n)));
    sweeps = sweeps.subspan(n);
  }
  std::ranges::transform(protocol.visual, std::back_inserter(documents), visual_yaml);
  std::string yaml;
  for (const auto& [section, fields] : protocol.metadata) {
    yaml += section + ":\n";
    for (const auto& [key, texts] : fields) {
      yaml += fmt::format(
          "  {}: {}\n", key,
          texts.size() == 1 ? yaml_text(texts.front()) : bracketed(texts, ", ", yaml_text));
    }
  }
  return yaml + joined(documents, "---\n");
}

}  // namespace nwbstim
