#pragma once

#include <nwbstim/component_type.hpp>

namespace nwbstim {

/// Gives each type of our own schema the formula of its struct. Throws std::logic_error if a struct
/// and the schema disagree on a type, or on a field's name, kind, unit or default.
void bind_shapes(const std::vector<std::shared_ptr<ComponentType>>& types);

}  // namespace nwbstim
