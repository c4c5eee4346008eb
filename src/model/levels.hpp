#pragma once

#include <nwbstim/component.hpp>
#include <span>

namespace nwbstim {

/// An amplitude counts from the holding level, and the level that goes with it counts from zero.
struct LevelField {
  std::string_view level;
  std::string_view amplitude;
};

/// The amplitudes of this type that may be given as levels.
std::span<const LevelField> level_fields(const ComponentType& type);

/// Whether the children of a component of this type simply add to the holding level, provided
/// that it has no `gain`.
bool adds_children(const ComponentType& type);

/// `a + b` as it would have been typed: -70 mV and 10 mV give the very number that "-60 mV" is.
double add_levels(double a, double b);

}  // namespace nwbstim
