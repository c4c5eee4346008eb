#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/limits.hpp>
#include <nwbstim/render.hpp>
#include <nwbstim/text.hpp>

#include "formats/text_file.hpp"
#include "protocol/component_parser.hpp"
#include "protocol/metadata.hpp"

namespace nwbstim {
namespace {

/// Reads one document, which describes one family of sweeps or one visual protocol.
class DocumentReader {
 public:
  DocumentReader(const DocumentNode& document, ValueReader& values, ComponentParser& parser,
                 Protocol& protocol, Sizes sizes)
      : document_(document), values_(values), parser_(parser), protocol_(protocol), sizes_(sizes) {}

  void read() {
    std::vector<std::string> keys{"name",       "description",    "clamp",         "unit",
                                  "display",    "rate",           "duration",      "sweeps",
                                  "components", "series",         "starting_time", "site",
                                  "wavelength", "source_metadata"};
    for (const auto& section : metadata_keys()) {
      keys.push_back(section.first);
    }
    std::ignore = values_.entries(document_, keys, "", "key of a protocol");
    if (entry("components") == nullptr) {
      values_.fail(document_, "a protocol needs a list of \"components\"");
    }
    values_.sweep = 0;
    values_.sweeps = 1;
    for (const auto& section : metadata_keys()) {
      if (const DocumentNode* node = entry(section.first)) {
        read_metadata(values_, *node, section.first, protocol_.metadata);
      }
    }
    read_domain();
    if (domain_.visual) {
      read_visual();
      return;
    }
    for (values_.sweeps = sweep_count(); values_.sweep < values_.sweeps; ++values_.sweep) {
      protocol_.sweeps.push_back(read_sweep());
    }
  }

 private:
  [[nodiscard]] const DocumentNode* entry(std::string_view key) const {
    return entry_of(document_, key);
  }
  std::string text(const std::string& key) {
    return entry(key) == nullptr ? "" : values_.text(*entry(key), key);
  }

  double positive(const std::string& key, std::string_view unit) {
    const double value = entry(key) == nullptr ? 0 : values_.number(*entry(key), unit, key);
    if (entry(key) != nullptr && !(value > 0 && std::isfinite(value))) {
      values_.fail(*entry(key),
                   fmt::format("{} is {}, but must be above 0", key, format_quantity(value, unit)));
    }
    return value;
  }

  void refuse(std::initializer_list<std::string_view> keys, std::string_view why) const {
    for (const auto key : keys) {
      if (entry(key) != nullptr) {
        values_.fail(*entry(key), fmt::format("\"{}\" {}", key, why));
      }
    }
  }

  void read_domain() {
    if (entry("display") != nullptr) {
      refuse({"clamp", "unit", "rate", "duration", "sweeps", "series", "site", "wavelength"},
             "does not apply to a visual protocol");
      domain_.visual = true;
      return;
    }
    refuse({"source_metadata"}, "applies to visual protocols alone");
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

  void read_clamp() {
    const std::string mode = spelling_key(text("clamp"));
    const bool current =
        mode == "current" || mode == "currentclamp" || mode == "cc" || mode == "ic";
    if (!current && mode != "voltage" && mode != "voltageclamp" && mode != "vc") {
      values_.fail(*entry("clamp"),
                   fmt::format("clamp is \"{}\", but must be current or voltage", text("clamp")));
    }
    kind_ = current ? SeriesKind::current_clamp : SeriesKind::voltage_clamp;
    domain_ = {std::string(current ? units::amperes : units::volts),
               current ? "current clamp" : "voltage clamp"};
  }

  void read_unit() {
    const std::string written = text("unit");
    try {
      const Unit unit = parse_unit(written);
      // Bare numbers are SI, so "unit: mV" would leave in doubt what "amplitude: 5" means.
      if (unit.scale() != 1) {
        throw InputError(fmt::format(
            "values are stored in SI, so write \"unit: {}\", and \"{}\" after each amplitude",
            unit.name.empty() ? "none" : unit.name, written));
      }
      domain_ = {unit.name.empty() ? std::string(units::none) : unit.name, "the protocol's unit"};
    } catch (const InputError& error) {
      values_.fail(*entry("unit"), std::string("unit: ") + error.what());
    }
    kind_ = SeriesKind::time_series;
  }

  std::size_t sweep_count() {
    const double count = entry("sweeps") == nullptr ? 1 : positive("sweeps", "");
    if (count != std::floor(count) ||
        count + static_cast<double>(protocol_.sweeps.size()) > limits::sweeps) {
      values_.fail(
          entry("sweeps") != nullptr ? *entry("sweeps") : document_,
          fmt::format("sweeps is {}, but must be a whole number within the limit of {} in all",
                      count, limits::sweeps));
    }
    return static_cast<std::size_t>(count);
  }

  Stimulus read_components() {
    auto parsed = parser_.parse_list(*entry("components"), domain_);
    const auto& bare = parsed.largest_bare;
    if (bare && entry("clamp") != nullptr && !within_amplifier_range(bare->size, domain_.unit) &&
        protocol_.doubt.empty()) {
      const bool per_second = bare->label.ends_with("slope");
      protocol_.doubt = fmt::format(
          "{0}:{1}: {2} is {3}, which without a unit means {4}, far beyond any patch amplifier; "
          "add the unit, as in \"{3} {5}{6}\"",
          values_.source, bare->node->line, bare->label, bare->node->text, domain_.unit,
          domain_.unit == units::amperes ? "pA" : "mV", per_second ? "/s" : "");
      if (sizes_ == Sizes::refuse) {
        throw InputError(protocol_.doubt);
      }
    }
    try {
      return Stimulus(std::move(parsed.components), domain_.unit);
    } catch (const ComponentError& error) {
      values_.fail(*entry("components"), error.what());
    }
  }

  Sweep read_sweep() {
    Sweep sweep{.name = text("name"),
                .description = text("description"),
                .kind = kind_,
                .stimulus = read_components(),
                .rate = positive("rate", units::hertz),
                .duration = positive("duration", units::seconds),
                .series = text("series"),
                .site = text("site"),
                .wavelength = positive("wavelength", "meters")};
    if (const DocumentNode* start = entry("starting_time");
        start != nullptr && (values_.sweep == 0 || start->kind == DocumentNode::Kind::map)) {
      sweep.starting_time = values_.number(*start, units::seconds, "starting_time");
    }
    if (!sweep.series.empty() && values_.sweeps > 1 &&
        entry("series")->kind == DocumentNode::Kind::scalar) {
      sweep.series += fmt::format("_{:03}", values_.sweep + 1);
    }
    if (sweep.wavelength > 1e-4) {
      values_.fail(*entry("wavelength"),
                   fmt::format("wavelength is {}, which is not light; write it as in \"470 nm\"",
                               format_quantity(sweep.wavelength, "meters")));
    }
    if (sweep.rate > 0 && sweep.duration > 0) {
      try {
        std::ignore = sweep.n_samples();
      } catch (const InputError& error) {
        values_.fail(*entry("duration"), error.what());
      }
    }
    return sweep;
  }

  void read_visual() {
    VisualProtocol visual{.name = text("name"),
                          .description = text("description"),
                          .display = text("display"),
                          .stimuli = read_components(),
                          .source_metadata = text("source_metadata")};
    if (const DocumentNode* start = entry("starting_time")) {
      visual.starting_time = values_.number(*start, units::seconds, "starting_time");
    }
    for (const auto& stimulus : visual.stimuli.components()) {
      if (!is_visual(stimulus)) {
        values_.fail(
            *entry("components"),
            fmt::format(
                "\"{}\" is a waveform; on a display, give it as the value of a stimulus' parameter",
                stimulus.name()));
      }
    }
    protocol_.visual.push_back(std::move(visual));
  }

  const DocumentNode& document_;
  ValueReader& values_;
  ComponentParser& parser_;
  Protocol& protocol_;
  Sizes sizes_;
  ComponentParser::Domain domain_;
  SeriesKind kind_ = SeriesKind::unspecified;
};

}  // namespace

std::int64_t Sweep::n_samples() const {
  if (!(rate > 0 && duration > 0)) {
    throw InputError(rate > 0 ? "the protocol needs a duration, as in \"duration: 2 s\""
                              : "the protocol needs a rate, as in \"rate: 20 kHz\"");
  }
  const std::int64_t n = edge_sample(duration, rate);
  if (n < 1 || n > limits::samples) {
    throw InputError(
        fmt::format("{} at {} is {:g} samples, but a series holds from 1 to the limit of {}",
                    format_quantity(duration, units::seconds), format_quantity(rate, units::hertz),
                    std::round(duration * rate), limits::samples));
  }
  return n;
}

std::vector<std::string> Protocol::series_names() const {
  std::vector<std::string> names;
  names.reserve(sweeps.size());
  for (const Sweep& sweep : sweeps) {
    names.push_back(sweep.series.empty() ? fmt::format("sweep_{:03}", names.size() + 1)
                                         : sweep.series);
  }
  return names;
}

Protocol parse_protocol(std::string bytes, std::string_view source, const TypeCatalog& types,
                        Sizes sizes) {
  auto documents = parse_documents(decode_text(std::move(bytes), source), source);
  // JSON has no documents, so there a list stands for several.
  if (documents.size() == 1 && documents.front().kind == DocumentNode::Kind::list) {
    documents = std::vector(std::move(documents.front().items));
  }
  if (documents.empty()) {
    throw InputError(fmt::format(
        "{}: is empty; a protocol needs \"clamp\" and a list of \"components\"", source));
  }
  Protocol protocol;
  ValueReader values{std::string(source)};
  ComponentParser parser(values, [&](std::string_view name) { return types.at(name); });
  for (const auto& document : documents) {
    DocumentReader(document, values, parser, protocol, sizes).read();
  }
  return protocol;
}

Protocol read_protocol(const std::filesystem::path& path, const TypeCatalog& types, Sizes sizes) {
  return parse_protocol(read_bytes(path, limits::document_bytes), path.string(), types, sizes);
}

}  // namespace nwbstim
