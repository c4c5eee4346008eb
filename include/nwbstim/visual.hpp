#pragma once

#include <nwbstim/stimulus.hpp>

namespace nwbstim {

/// What a screen showed. Its stimuli are components of the visual types, which have no waveform.
/// A child that is named after a parameter ("x", or "color[0]") drives it: its waveform is added
/// to the stored value.
struct VisualProtocol {
  std::string path{};  ///< in the file that it was read from
  std::string name{};
  std::string description{};
  std::string display{};
  Seconds starting_time{};  ///< in the session
  Stimulus stimuli{};
  /// JSON with what the program that showed it recorded besides the stimuli.
  std::string source_metadata{};
};

bool is_visual(const Component& component);

/// A visual stimulus in its place.
struct Shown {
  Component stimulus;
  std::string path;  ///< the names of its groups and its own, joined by "/"
  double start;      ///< from the start of the protocol
  double end;        ///< no later than that of its group
  int depth;
};

/// Every visual stimulus, each group before its members, and the members in painting order.
std::vector<Shown> timeline(const VisualProtocol& protocol);

/// The time course of a numeric parameter, on the protocol's clock; zero while `shown` is not on.
Stimulus time_course(const Shown& shown, std::string_view parameter);

/// The same over the whole protocol. `name` is a parameter, or "stimulus/parameter". Throws
/// CheckError if no stimulus has it, or if two that have it are on at once.
Stimulus time_course(const VisualProtocol& protocol, std::string_view name);

}  // namespace nwbstim
