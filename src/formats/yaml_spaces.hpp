#pragma once

#include <string>
#include <string_view>

namespace nwbstim {

/// Web pages and word processors put no-break spaces where YAML needs plain ones: in the
/// indentation, and around colons and commas. This replaces those, and keeps the ones inside
/// values.
std::string with_plain_yaml_spaces(std::string_view yaml);

}  // namespace nwbstim
