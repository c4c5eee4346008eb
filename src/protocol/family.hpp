#pragma once

#include <nwbstim/protocol.hpp>
#include <span>

#include "model/counterparts.hpp"
#include "protocol/variation.hpp"

namespace nwbstim {

/// Whether two sweeps may stand in one family.
bool same_family(const Sweep& a, const Sweep& b);

/// For each component of the first sweep, its namesakes in all of them.
std::vector<Counterparts> counterparts(std::span<const Sweep> family);

/// How values of any kind vary. Only numbers follow a step or a factor.
Variation variation_of(const std::vector<Value>& values);

/// Whether a protocol may leave the parameter out, and still give these very components.
bool is_implied(const Counterparts& components, const std::string& parameter);

}  // namespace nwbstim
