#pragma once

#include <nwbstim/stimulus.hpp>
#include <span>

namespace nwbstim {

/// The components of sweeps that differ in numbers alone, as one aligned tree in human units.
std::string component_tree(std::span<const Stimulus> family, const std::string& unit);

}  // namespace nwbstim
