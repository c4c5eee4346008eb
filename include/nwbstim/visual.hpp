#pragma once

#include <nwbstim/stimulus.hpp>

/// \file
/// Stimuli on a screen, and the time courses of their parameters.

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

/// Tells whether the component is something on a screen, and not a waveform.
bool is_visual(const Component& component);

/// A visual stimulus in its place in the protocol.
struct Shown {
  Component stimulus;
  std::string path;  ///< the names of its groups and its own, joined by "/"
  double start;      ///< in seconds from the start of the protocol
  double end;        ///< on the same clock, and no later than the end of its group
  int depth;         ///< the number of groups that it is inside
};

/// Returns every visual stimulus. Each group comes before its members, and the members come in the
/// order in which they are painted.
std::vector<Shown> timeline(const VisualProtocol& protocol);

/// Returns the time course of a numeric parameter, in its SI unit and on the protocol's clock. It
/// is zero while `shown` is not on. Throws CheckError if the stimulus has no such parameter.
Stimulus time_course(const Shown& shown, std::string_view parameter);

/// Returns the same over the whole protocol. `name` is a parameter, or "stimulus/parameter". Throws
/// CheckError if no stimulus has it, or if two that have it are on at once.
Stimulus time_course(const VisualProtocol& protocol, std::string_view name);

}  // namespace nwbstim
