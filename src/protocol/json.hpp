#pragma once

#include <nwbstim/component.hpp>

namespace nwbstim {

/// It reads back exactly, and as a real number in languages that tell those from integers.
/// One that is not finite is null.
std::string json_number(double value);

std::string json_value(const Value& value);

/// A list of components, each on a line of its own after `indent`.
std::string json_list(const std::vector<Component>& components, const std::string& indent);

}  // namespace nwbstim
