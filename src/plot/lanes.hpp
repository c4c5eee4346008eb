#pragma once

#include <nwbstim/stimulus.hpp>

#include "plot/outline.hpp"

/// Which lanes a stimulus is drawn in.
namespace nwbstim::plot {

/// A component, and when it acts on the clock of its series.
struct Part {
  Component component;
  double begin = 0;
  double end = 0;
  std::string thumbnail{};  ///< of a visual stimulus: a PNG in base 64, or empty
};

/// One row of a picture.
struct Lane {
  enum class Kind { sum, component, recorded, residual, response, bars };

  Kind kind = Kind::component;
  std::string key{};  ///< the same in each sweep of a family
  std::string label{};
  int depth = 0;  ///< among operators
  std::string unit{};
  std::vector<Part> parts{};       ///< more than one where components share the lane
  std::vector<Component> drawn{};  ///< the same, inside the shifts and repeats of their parents
  Outline outline{};
  std::string problem{};  ///< why there is no outline
};

/// As a depth: top-level components of one type share a lane.
inline constexpr int folded_by_type = -1;

/// A lane, without its outline yet, for each component down to `depth` levels inside operators.
std::vector<Lane> component_lanes(const Stimulus& stimulus, const std::string& unit, int depth);

/// The greatest depth at which the stimuli, overlaid, need at most `most` lanes.
int depth_that_fits(std::span<const Stimulus> stimuli, std::size_t most);

}  // namespace nwbstim::plot
