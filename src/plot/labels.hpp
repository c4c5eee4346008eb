#pragma once

#include "plot/lanes.hpp"

/// The words and numbers in a picture.
namespace nwbstim::plot {

/// A parameter in human units: "amplitude", "−50 pA".
struct Reading {
  std::string name;
  std::string text;
};

/// Every parameter, stored or derived, of a component whose amplitudes are in `unit`.
std::vector<Reading> readings_of(const Component& component, std::string_view unit);

/// The type in a lane of components, and as many of the parameters as `fits` accepts, each with the
/// range that it takes over the sweeps: "square_pulse: amplitude −20 pA to 100 pA".
/// `lanes` is null for the sweeps that lack the lane.
std::string caption_of(const std::vector<const Lane*>& lanes,
                       const std::function<bool(std::string_view)>& fits);

/// The prefixed unit in which values up to `magnitude` read best.
struct ShownUnit {
  std::string symbol;
  double size = 1;  ///< in SI
};
ShownUnit shown_unit(double magnitude, std::string_view unit);

/// "Current" for amperes; empty where the unit does not tell.
std::string_view quantity_name(std::string_view unit);

/// With a true minus sign.
std::string typeset(std::string number);

/// Any text as the content of an XML or HTML element or attribute.
std::string escape_markup(std::string_view text);

}  // namespace nwbstim::plot
