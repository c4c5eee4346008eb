#pragma once

#include "protocol/family.hpp"

namespace nwbstim {

/// The components of a family as aligned lines, with a first line that names what varies.
std::string component_tree(const std::vector<Counterparts>& components, const std::string& unit);

}  // namespace nwbstim
