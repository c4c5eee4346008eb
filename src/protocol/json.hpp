#pragma once

#include <nwbstim/component.hpp>

#include "formats/document.hpp"

namespace nwbstim {

std::string json_value(const Value& value);

/// A list of components, each on a line of its own after `indent`.
std::string json_list(const std::vector<Component>& components, const std::string& indent);

}  // namespace nwbstim
