#pragma once

#include <nwbstim/stimulus.hpp>

/// \file
/// A family is the sweeps of one protocol on one electrode. Roles say what each component does in
/// it, and levels say where a step takes the cell.

namespace nwbstim {

/// The roles that nwbstim assigns. A component may have any other text as its role.
namespace roles {
/// The level at which the sweep rests.
inline constexpr std::string_view holding = "holding";
/// The small step that monitors the seal and the access resistance.
inline constexpr std::string_view test_pulse = "test_pulse";
/// A step that conditions the cell before the main stimulus.
inline constexpr std::string_view prepulse = "prepulse";
/// The stimulus that the protocol is about.
inline constexpr std::string_view main = "main";
/// A step that follows the main stimulus.
inline constexpr std::string_view tail = "tail";
}  // namespace roles

/// Takes the sweeps of one family, and returns them with a role for each component whose role is
/// clear. Components keep the roles that they have.
std::vector<Stimulus> with_roles(std::vector<Stimulus> family);

/// Returns the earliest component that has this role, or null. It points into `stimulus`.
const Component* find_role(const Stimulus& stimulus, std::string_view role);

/// Returns the level at which the sweep rests, in its unit. That is the sum of the offsets that are
/// on from its first sample. Returns nothing if it has no such offset.
std::optional<double> holding_level(const Stimulus& stimulus);

/// Returns the `level` of a pulse or a train that stands on the level `holding`, or the
/// `initial_level` and `final_level` of a ramp. All are in the SI unit of the series. The result is
/// empty for a component of any other type.
Parameters absolute_levels(const Component& component, double holding);

/// Returns the same for a component that is in `stimulus`, at any depth. It stands on the holding
/// level, and on any longer step that lasts throughout it. The result is empty if it stands on
/// neither, or if an operator scales the component.
Parameters absolute_levels(const Component& component, const Stimulus& stimulus);

}  // namespace nwbstim
