#pragma once

#include <nwbstim/protocol.hpp>
#include <span>

#include "protocol/variation.hpp"

namespace nwbstim {

/// The same component in each sweep of a family.
using Counterparts = std::vector<const Component*>;

/// Whether two lists differ in numbers alone.
bool same_structure(const std::vector<Component>& a, const std::vector<Component>& b);

/// Whether two sweeps may stand in one family.
bool same_family(const Sweep& a, const Sweep& b);

/// For each component of the first list, its namesakes in all of them.
std::vector<Counterparts> counterparts(const std::vector<const std::vector<Component>*>& lists);
std::vector<Counterparts> counterparts(std::span<const Sweep> family);
std::vector<Counterparts> children_of(const Counterparts& parents);

/// A parameter, stored or derived, or `start_time`, in each sweep.
std::vector<Value> values_of(const Counterparts& components, std::string_view parameter);

/// How values of any kind vary. Only numbers follow a step or a factor.
Variation variation_of(const std::vector<Value>& values);

/// Whether a protocol may leave the parameter out, and still give these very components.
bool is_implied(const Counterparts& components, const std::string& parameter);

/// A step of 0 pA leaves no trace, and two adjoining steps of one size look like one. Where the
/// other sweeps follow a rule that also gives such a sweep's waveform, it gets the rule's
/// components.
void complete_families(std::span<Sweep> sweeps);

}  // namespace nwbstim
