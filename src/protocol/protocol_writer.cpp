#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/quantity.hpp>
#include <nwbstim/text.hpp>

#include "formats/document.hpp"
#include "protocol/family.hpp"
#include "protocol/series_types.hpp"
#include "support/overloaded.hpp"
#include "support/strings.hpp"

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

std::string indented(const std::string& lines, std::string_view indent) {
  std::string text = "\n" + lines;
  text.pop_back();
  replace_all(text, "\n", "\n" + std::string(indent));
  return text.substr(1) + "\n";
}

std::string section_yaml(const std::string& key, const Metadata::mapped_type& fields) {
  std::string yaml = key + ":\n";
  for (const auto& [name, texts] : fields) {
    yaml += fmt::format(
        "  {}: {}\n", name,
        texts.size() == 1 ? yaml_text(texts.front()) : bracketed(texts, ", ", yaml_text));
  }
  return yaml;
}

/// The sweeps of one channel.
using ChannelSweeps = std::vector<Sweep>;

std::string unit_of(const Sweep& sweep) {
  return clamp_name(sweep.kind).empty() ? sweep.stimulus.unit()
                                        : std::string(series_type(sweep.kind).unit);
}

void write_domain(std::string& yaml, const Sweep& sweep) {
  if (const std::string clamp(clamp_name(sweep.kind)); !clamp.empty()) {
    write_text(yaml, "clamp", clamp);
  } else if (sweep.kind != SeriesKind::unspecified) {
    write_text(yaml, "unit", unit_of(sweep).empty() ? std::string(units::none) : unit_of(sweep));
  }
  write_text(yaml, "site", sweep.site);
  write_number(yaml, "wavelength", sweep.wavelength, "meters");
}

void write_series_names(std::string& yaml, const ChannelSweeps& sweeps) {
  std::vector<Value> names;
  std::ranges::transform(sweeps, std::back_inserter(names), &Sweep::series);
  if (!sweeps.front().series.empty()) {
    yaml += "series: " + yaml_values(names, "") + "\n";
  }
}

void write_starting_times(std::string& yaml, const ChannelSweeps& sweeps) {
  std::vector<Value> starts;
  for (const Sweep& sweep : sweeps) {
    if (sweep.starting_time) {
      starts.emplace_back(sweep.starting_time->value);
    }
  }
  if (!starts.empty()) {
    // One time is that of the first sweep alone, so equal times of several need spelling out.
    const std::string times = yaml_values(starts, std::string(units::seconds));
    yaml += "starting_time: " +
            (starts.size() > 1 && !times.starts_with('{') ? "{first: " + times + ", step: 0 s}"
                                                          : times) +
            "\n";
  }
}

/// The length of the family that the sweeps repeat, or else their number.
std::size_t period_of(const std::vector<ChannelSweeps>& channels) {
  const std::size_t n = channels.front().size();
  const auto repeats_after = [&](std::size_t period) {
    return n % period == 0 && std::ranges::all_of(channels, [&](const ChannelSweeps& sweeps) {
             return std::ranges::equal(std::span(sweeps).subspan(period),
                                       std::span(sweeps).first(n - period), {}, &Sweep::stimulus,
                                       &Sweep::stimulus);
           });
  };
  std::size_t period = 1;
  while (!repeats_after(period)) {
    ++period;
  }
  return period == 1 ? n : period;
}

/// An entry of `channels`. It leaves out what it shares with `lead`, which the document states.
std::string channel_yaml(const ChannelSweeps& sweeps, const Sweep& lead, std::size_t place,
                         std::size_t period, const Metadata& metadata) {
  const Sweep& first = sweeps.front();
  const std::string name = !first.channel.empty()     ? first.channel
                           : !first.electrode.empty() ? first.electrode
                                                      : fmt::format("channel {}", place + 1);
  std::string yaml;
  if (first.name != lead.name) {
    yaml += "protocol_name: " + yaml_text(first.name) + "\n";
  }
  if (first.description != lead.description) {
    yaml += "description: " + yaml_text(first.description) + "\n";
  }
  write_domain(yaml, first);
  if (const auto own = metadata.find(electrode_section(first.electrode)); own != metadata.end()) {
    auto fields = own->second;
    if (first.electrode != name) {
      fields["name"] = {first.electrode};
    }
    yaml += section_yaml("electrode", fields);
  } else if (first.electrode != name) {
    write_text(yaml, "electrode", first.electrode);
  }
  write_number(yaml, "rate", first.rate == lead.rate ? Hertz() : first.rate, units::hertz);
  write_number(yaml, "duration", first.duration == lead.duration ? Seconds() : first.duration,
               units::seconds);
  write_series_names(yaml, sweeps);
  write_components(yaml, counterparts(std::span(sweeps).first(period)), unit_of(first), "");
  return "  - name: " + yaml_text(name) + "\n" + indented(yaml, "    ");
}

std::string family_yaml(const std::vector<ChannelSweeps>& channels, const Metadata& metadata) {
  const ChannelSweeps& sweeps = channels.front();
  const Sweep& lead = sweeps.front();
  const bool has_channels = channels.size() > 1 || !lead.channel.empty() || !lead.electrode.empty();
  const std::size_t period = period_of(channels);
  std::string yaml;
  write_text(yaml, "name", lead.name);
  write_text(yaml, "description", lead.description);
  if (!has_channels) {
    write_domain(yaml, lead);
  }
  write_number(yaml, "rate", lead.rate, units::hertz);
  write_number(yaml, "duration", lead.duration, units::seconds);
  if (period > 1) {
    yaml += fmt::format("sweeps: {}\n", period);
  }
  if (period < sweeps.size()) {
    yaml += fmt::format("repeats: {}\n", sweeps.size() / period);
  }
  if (!has_channels) {
    write_series_names(yaml, sweeps);
  }
  write_starting_times(yaml, sweeps);
  if (!has_channels) {
    write_components(yaml, counterparts(std::span(sweeps).first(period)), unit_of(lead), "");
    return yaml;
  }
  yaml += "channels:\n";
  for (std::size_t i = 0; i < channels.size(); ++i) {
    yaml += channel_yaml(channels[i], lead, i, period, metadata);
  }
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

/// The channels of the first sweep.
std::span<const Sweep> first_sweep_of(std::span<const Sweep> sweeps) {
  std::size_t n = std::min<std::size_t>(1, sweeps.size());
  while (n < sweeps.size() && sweeps[n].simultaneous) {
    ++n;
  }
  return sweeps.first(n);
}

/// Takes the sweeps of one document off `sweeps`. In one document, all sweeps have a starting time,
/// or none after the first has.
std::vector<ChannelSweeps> take_family(std::span<const Sweep>& sweeps) {
  const std::span<const Sweep> first = first_sweep_of(sweeps);
  const bool timed = sweeps.size() > first.size() && first.front().starting_time &&
                     sweeps[first.size()].starting_time;
  std::vector<ChannelSweeps> channels(first.size());
  for (bool belongs = true; belongs;) {
    for (std::size_t i = 0; i < channels.size(); ++i) {
      channels[i].push_back(sweeps[i]);
    }
    sweeps = sweeps.subspan(channels.size());
    belongs = std::ranges::equal(first, first_sweep_of(sweeps), same_family) &&
              sweeps.front().starting_time.has_value() == timed;
  }
  return channels;
}

}  // namespace

std::string to_yaml(const Protocol& protocol) {
  std::vector<std::string> documents;
  for (std::span sweeps(protocol.sweeps); !sweeps.empty();) {
    documents.push_back(family_yaml(take_family(sweeps), protocol.metadata));
  }
  std::ranges::transform(protocol.visual, std::back_inserter(documents), visual_yaml);
  std::string yaml;
  for (const auto& [section, fields] : protocol.metadata) {
    if (!section.starts_with(electrode_section(""))) {
      yaml += section_yaml(section, fields);
    }
  }
  return yaml + joined(documents, "---\n");
}

}  // namespace nwbstim
