#pragma once

#include <nwbstim/stimulus.hpp>

namespace nwbstim {

/// The same component in each sweep of a family.
using Counterparts = std::vector<const Component*>;

/// Whether two lists differ in numbers alone.
bool same_structure(const std::vector<Component>& a, const std::vector<Component>& b);

/// The sweeps in groups, each of which differs in numbers alone. They point into `sweeps`.
std::vector<std::vector<Stimulus*>> by_structure(std::vector<Stimulus>& sweeps);

/// For each component of the first list, its namesakes in all of them.
std::vector<Counterparts> counterparts(const std::vector<const std::vector<Component>*>& lists);
std::vector<Counterparts> children_of(const Counterparts& parents);

/// A parameter, stored or derived, or `start_time`, in each sweep.
std::vector<Value> values_of(const Counterparts& components, std::string_view parameter);

}  // namespace nwbstim
