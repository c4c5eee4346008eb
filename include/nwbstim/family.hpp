#pragma once

#include <nwbstim/stimulus.hpp>

/// A family is the sweeps of one protocol on one electrode. Roles say what each component does in
/// it, and levels say where a step takes the cell.
namespace nwbstim {

/// The roles that nwbstim assigns. A component may have any other text as its role.
namespace roles {
inline constexpr std::string_view holding = "holding";
inline constexpr std::string_view test_pulse = "test_pulse";
inline constexpr std::string_view prepulse = "prepulse";
inline constexpr std::string_view main = "main";
inline constexpr std::string_view tail = "tail";
}  // namespace roles

/// The sweeps of one family, with a role for each component whose role is clear. Components keep
/// the roles that they have.
std::vector<Stimulus> with_roles(std::vector<Stimulus> family);

/// The earliest component that has this role, or null. It points into `stimulus`.
const Component* find_role(const Stimulus& stimulus, std::string_view role);

/// The level at which the sweep rests, in its unit: the sum of the offsets that are on from its
/// first sample. Nothing if it has no such offset.
std::optional<double> holding_level(const Stimulus& stimulus);

/// The `level` of a pulse or a train that stands on the level `holding`, or the `initial_level` and
/// `final_level` of a ramp. Empty for a component of any other type.
Parameters absolute_levels(const Component& component, double holding);

/// The same for a component that is in `stimulus`, at any depth. It stands on the holding level,
/// and on any longer step that lasts throughout it. Empty if it stands on neither, or
/// if an operator scales the component.
Parameters absolute_levels(const Component& component, const Stimulus& stimulus);

}  // namespace nwbstim
