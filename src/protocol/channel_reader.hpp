#pragma once

#include <nwbstim/protocol.hpp>

#include "protocol/component_parser.hpp"

namespace nwbstim {

/// What all the readers of one protocol file share.
struct ProtocolContext {
  ValueReader& values;
  ComponentParser& parser;
  Protocol& protocol;
  Sizes sizes;
};

/// Reads what one output gives. That is an entry of `channels`, or else the document itself. The
/// context's `values.sweep` says which sweep is read.
class ChannelReader {
 public:
  ChannelReader(const DocumentNode& channel, const DocumentNode& document, ProtocolContext context);

  /// The keys that belong to one output. A document with `channels` has none of them itself.
  static const std::vector<std::string>& own_keys();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& electrode() const { return electrode_; }

  Stimulus read_stimulus();
  /// All but the series' name and its starting time, which follow the order of the sweeps.
  Sweep read_sweep();
  /// Empty if the protocol does not name the series.
  std::string read_series_name();

 private:
  /// The channel's entry, or else the document's.
  [[nodiscard]] const DocumentNode* entry(std::string_view key) const;
  std::string text(const std::string& key);
  double positive(const std::string& key, std::string_view unit);
  void read_identity();
  void read_domain();
  void read_clamp();
  void read_unit();
  void read_electrode();

  const DocumentNode* channel_;
  const DocumentNode* document_;
  ProtocolContext context_;
  ComponentParser::Domain domain_;
  SeriesKind kind_ = SeriesKind::unspecified;
  std::string name_;
  std::string electrode_;
};

/// Fails at the first of `keys` that the map has, with `why` after the key.
void refuse_keys(const ValueReader& values, const DocumentNode& map,
                 const std::vector<std::string>& keys, std::string_view why);

}  // namespace nwbstim
