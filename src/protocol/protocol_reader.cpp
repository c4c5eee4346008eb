// Reads the documents of a protocol file.
#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/limits.hpp>
#include <nwbstim/text.hpp>

#include "formats/input_bytes.hpp"
#include "formats/text_file.hpp"
#include "protocol/channel_reader.hpp"
#include "protocol/metadata.hpp"
#include "protocol/schedule.hpp"

namespace nwbstim {
namespace {

/// More than any rig has outputs. It bounds the work of checking their names against each other.
constexpr std::size_t most_channels = 1024;

/// Reads one document, which describes one family of sweeps or one visual protocol.
class DocumentReader {
 public:
  DocumentReader(const DocumentNode& document, ProtocolContext context)
      : document_(document), context_(context), values_(context.values) {}

  void read() {
    std::vector<std::string> keys{"name",     "description",   "display",         "rate",
                                  "duration", "sweeps",        "repeats",         "shuffle",
                                  "channels", "starting_time", "source_metadata", "series"};
    keys.insert(keys.end(), ChannelReader::own_keys().begin(), ChannelReader::own_keys().end());
    for (const auto& section : metadata_keys()) {
      keys.push_back(section.first);
    }
    std::ignore = values_.entries(document_, keys, "", "key of a protocol");
    select_sweep(0, 1);
    for (const auto& section : metadata_keys()) {
      if (const DocumentNode* node = entry(section.first)) {
        read_metadata(values_, *node, section.first, context_.protocol.metadata, section.first);
      }
    }
    if (entry("display") != nullptr) {
      read_visual();
    } else {
      read_sweeps();
    }
  }

 private:
  [[nodiscard]] const DocumentNode* entry(std::string_view key) const {
    return entry_of(document_, key);
  }
  std::string text(const std::string& key) {
    return entry(key) == nullptr ? "" : values_.text(*entry(key), key);
  }
  void select_sweep(std::size_t sweep, std::size_t sweeps) {
    values_.sweep = sweep;
    values_.sweeps = sweeps;
  }

  std::vector<ChannelReader> read_channels() {
    const DocumentNode* list = entry("channels");
    if (list == nullptr) {
      return {ChannelReader(document_, document_, context_)};
    }
    refuse_keys(values_, document_, ChannelReader::own_keys(),
                "cannot stand beside \"channels\"; give it in each channel");
    if (list->kind != DocumentNode::Kind::list || list->items.empty()) {
      values_.fail(*list, "channels must be a list, with \"- \" before each");
    }
    if (list->items.size() > most_channels) {
      values_.fail(*list,
                   fmt::format("there are more channels than the limit of {}", most_channels));
    }
    std::vector<ChannelReader> channels;
    for (const DocumentNode& node : list->items) {
      ChannelReader channel(node, document_, context_);
      if (std::ranges::count(channels, channel.name(), &ChannelReader::name) > 0) {
        values_.fail(node, fmt::format("two channels are named \"{}\"", channel.name()));
      }
      if (!channel.electrode().empty() &&
          std::ranges::count(channels, channel.electrode(), &ChannelReader::electrode) > 0) {
        values_.fail(node,
                     fmt::format("two channels have the electrode \"{}\"", channel.electrode()));
      }
      channels.push_back(std::move(channel));
    }
    return channels;
  }

  void read_sweeps() {
    refuse_keys(values_, document_, {"source_metadata"}, "applies to visual protocols alone");
    std::vector<ChannelReader> channels = read_channels();
    std::vector<Sweep>& sweeps = context_.protocol.sweeps;
    const Schedule schedule = read_schedule(document_, values_, sweeps.size(), channels.size());
    const DocumentNode* start = entry("starting_time");
    for (std::size_t k = 0; k < schedule.order.size(); ++k) {
      for (ChannelReader& channel : channels) {
        select_sweep(schedule.order[k], schedule.family_size);
        Sweep sweep = channel.read_sweep();
        // Names and times belong to the place in the session, whichever sweep is given there.
        select_sweep(k, schedule.order.size());
        sweep.series = channel.read_series_name();
        sweep.simultaneous = &channel != &channels.front();
        if (start != nullptr && !sweep.simultaneous &&
            (k == 0 || start->kind == DocumentNode::Kind::map)) {
          sweep.starting_time = values_.number(*start, units::seconds, "starting_time");
        }
        sweeps.push_back(std::move(sweep));
      }
    }
  }

  void read_visual() {
    refuse_keys(values_, document_,
                {"clamp", "unit", "rate", "duration", "sweeps", "series", "site", "wavelength",
                 "holding", "repeats", "shuffle", "channels"},
                "does not apply to a visual protocol");
    VisualProtocol visual{.name = text("name"),
                          .description = text("description"),
                          .display = text("display"),
                          .stimuli = ChannelReader(document_, document_, context_).read_stimulus(),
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
    context_.protocol.visual.push_back(std::move(visual));
  }

  const DocumentNode& document_;
  ProtocolContext context_;
  ValueReader& values_;
};

}  // namespace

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
    DocumentReader(document, {values, parser, protocol, sizes}).read();
  }
  return protocol;
}

Protocol read_protocol(const std::filesystem::path& path, const TypeCatalog& types, Sizes sizes) {
  return parse_protocol(read_input(path, limits::document_bytes), path.string(), types, sizes);
}

}  // namespace nwbstim
