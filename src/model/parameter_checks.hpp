#pragma once

#include <nwbstim/component_type.hpp>

namespace nwbstim {

/// Checks given parameters against the type's fields, converts each to its field's kind, and
/// fills in the schema's defaults.
void conform(const ComponentType& type, Parameters& parameters, Checks& checks);

void check_finite(const Parameters& parameters, Checks& checks);

/// Text must be UTF-8 without NUL to be stored.
void check_storable(std::string_view name, std::string_view text, Checks& checks);

}  // namespace nwbstim
