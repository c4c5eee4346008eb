#include "protocol/channel_reader.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nwbstim/text.hpp>

#include "protocol/metadata.hpp"

namespace nwbstim {

void refuse_keys(const ValueReader& values, const DocumentNode& map,
                 const std::vector<std::string>& keys, std::string_view why) {
  for (const auto& key : keys) {
    if (const DocumentNode* found = entry_of(map, key)) {
      values.fail(*found, fmt::format("\"{}\" {}", key, why));
    }
  }
}

const std::vector<std::string>& ChannelReader::own_keys() {
  static const std::vector<std::string> keys{"clamp",      "unit", "holding",
                                             "components", "site", "wavelength"};
  return keys;
}

ChannelReader::ChannelReader(const DocumentNode& channel, const DocumentNode& document,
                             ProtocolContext context)
    : channel_(&channel), document_(&document), context_(context) {
  if (channel_ != document_) {
    read_identity();
  }
  if (entry("components") == nullptr && entry("holding") == nullptr) {
    context_.values.fail(channel, fmt::format("a {} needs a list of \"components\"",
                                              name_.empty() ? "protocol" : "channel"));
  }
  read_domain();
  if (channel_ != document_) {
    read_electrode();
  }
}

const DocumentNode* ChannelReader::entry(std::string_view key) const {
  const DocumentNode* own = entry_of(*channel_, key);
  return own != nullptr || channel_ == document_ ? own : entry_of(*document_, key);
}

std::string ChannelReader::text(const std::string& key) {
  return entry(key) == nullptr ? "" : context_.values.text(*entry(key), key);
}

double ChannelReader::positive(const std::string& key, std::string_view unit) {
  const DocumentNode* node = entry(key);
  const double value = node == nullptr ? 0 : context_.values.number(*node, unit, key);
  if (node != nullptr && !(value > 0 && std::isfinite(value))) {
    context_.values.fail(
        *node, fmt::format("{} is {}, but must be above 0", key, format_quantity(value, unit)));
  }
  return value;
}

void ChannelReader::read_identity() {
  std::vector<std::string> keys{"name",   "electrode", "description", "protocol_name",
                                "series", "rate",      "duration"};
  keys.insert(keys.end(), own_keys().begin(), own_keys().end());
  const DocumentNode* name = context_.values.entries(*channel_, keys, "", "key of a channel")[0];
  name_ = name != nullptr ? context_.values.text(*name, "name") : "";
  if (name_.empty()) {
    context_.values.fail(*channel_, "a channel needs a \"name\"");
  }
}

void ChannelReader::read_domain() {
  const auto refuse = [&](const std::vector<std::string>& keys, std::string_view why) {
    refuse_keys(context_.values, *channel_, keys, why);
  };
  if (entry("display") != nullptr) {
    domain_.visual = true;
    return;
  }
  if (entry("clamp") != nullptr) {
    refuse({"unit", "site", "wavelength"}, "cannot stand beside \"clamp\"");
    read_clamp();
  } else if (entry("unit") != nullptr) {
    read_unit();
  }
  if (entry("wavelength") == nullptr) {
    refuse({"site"}, "needs the \"wavelength\" of the light");
  } else if (domain_.unit != units::watts) {
    refuse({"wavelength"}, "needs \"unit: watts\"");
  } else {
    kind_ = SeriesKind::optogenetic;
  }
}

void ChannelReader::read_clamp() {
  const std::string mode = spelling_key(text("clamp"));
  const bool current = mode == "current" || mode == "currentclamp" || mode == "cc" || mode == "ic";
  if (!current && mode != "voltage" && mode != "voltageclamp" && mode != "vc") {
    context_.values.fail(
        *entry("clamp"),
        fmt::format("clamp is \"{}\", but must be current or voltage", text("clamp")));
  }
  kind_ = current ? SeriesKind::current_clamp : SeriesKind::voltage_clamp;
  domain_ = {std::string(current ? units::amperes : units::volts),
             current ? "current clamp" : "voltage clamp"};
}

void ChannelReader::read_unit() {
  const std::string written = text("unit");
  try {
    const Unit unit = parse_unit(written);
    // Bare numbers are SI, so "unit: mV" would leave in doubt what "amplitude: 5" means.
    if (unit.scale() != 1) {
      throw InputError(fmt::format(
          "values are stored in SI, so write \"unit: {}\", and \"{}\" after each amplitude",
          unit.name.empty() ? "none" : unit.name, written));
    }
    domain_ = {unit.name.empty() ? std::string(units::none) : unit.name,
               name_.empty() ? "the protocol's unit" : "the channel's unit"};
  } catch (const InputError& error) {
    context_.values.fail(*entry("unit"), std::string("unit: ") + error.what());
  }
  kind_ = SeriesKind::time_series;
}

/// A channel's `electrode` is a name, or has the keys of the document's `electrode`.
void ChannelReader::read_electrode() {
  if (kind_ == SeriesKind::optogenetic || kind_ == SeriesKind::time_series) {
    refuse_keys(context_.values, *channel_, {"electrode"}, "needs a channel with \"clamp\"");
    return;
  }
  const DocumentNode* node = entry_of(*channel_, "electrode");
  const bool has_keys = node != nullptr && node->kind == DocumentNode::Kind::map;
  const DocumentNode* name = has_keys ? entry_of(*node, "name") : node;
  electrode_ = name != nullptr ? context_.values.text(*name, "electrode") : "";
  if (electrode_.empty()) {
    electrode_ = name_;
  }
  if (has_keys) {
    read_metadata(context_.values, *node, "electrode", context_.protocol.metadata,
                  electrode_section(electrode_));
  }
}

Stimulus ChannelReader::read_stimulus() {
  const DocumentNode* list = entry("components");
  auto parsed = context_.parser.parse_stimulus(entry("holding"), list, domain_);
  const auto& bare = parsed.largest_bare;
  std::string& doubt = context_.protocol.doubt;
  if (bare && entry("clamp") != nullptr && !within_amplifier_range(bare->size, domain_.unit) &&
      doubt.empty()) {
    const bool per_second = bare->label.ends_with("slope");
    doubt = fmt::format(
        "{0}:{1}: {2} is {3}, which without a unit means {4}, far beyond any patch amplifier; "
        "add the unit, as in \"{3} {5}{6}\"",
        context_.values.source, bare->node->line, bare->label, bare->node->text, domain_.unit,
        domain_.unit == units::amperes ? "pA" : "mV", per_second ? "/s" : "");
    if (context_.sizes == Sizes::refuse) {
      throw InputError(doubt);
    }
  }
  try {
    return Stimulus(std::move(parsed.components), domain_.unit);
  } catch (const ComponentError& error) {
    context_.values.fail(list != nullptr ? *list : *channel_, error.what());
  }
}

Sweep ChannelReader::read_sweep() {
  const DocumentNode* protocol_name = entry_of(*channel_, "protocol_name");
  protocol_name = protocol_name != nullptr ? protocol_name : entry_of(*document_, "name");
  Sweep sweep{.name = protocol_name != nullptr ? context_.values.text(*protocol_name, "name") : "",
              .description = text("description"),
              .kind = kind_,
              .stimulus = read_stimulus(),
              .rate = positive("rate", units::hertz),
              .duration = positive("duration", units::seconds),
              .site = text("site"),
              .wavelength = positive("wavelength", "meters"),
              .channel = name_,
              .electrode = electrode_};
  if (sweep.wavelength > 1e-4) {
    context_.values.fail(
        *entry("wavelength"),
        fmt::format("wavelength is {}, which is not light; write it as in \"470 nm\"",
                    format_quantity(sweep.wavelength, "meters")));
  }
  if (sweep.rate > 0 && sweep.duration > 0) {
    try {
      std::ignore = sweep.n_samples();
    } catch (const InputError& error) {
      context_.values.fail(*entry("duration"), error.what());
    }
  }
  return sweep;
}

std::string ChannelReader::read_series_name() {
  std::string name = text("series");
  if (name.empty()) {
    return name;
  }
  if (context_.values.sweeps > 1 && entry("series")->kind == DocumentNode::Kind::scalar) {
    name += fmt::format("_{:03}", context_.values.sweep + 1);
  }
  return entry_of(*channel_, "series") != nullptr ? name : name + "_" + name_;
}

}  // namespace nwbstim
