#pragma once

#include <nwbstim/component_type.hpp>

namespace nwbstim {

/// Checks the recipes of types that were just added to `catalog`, and has the types follow them.
/// Throws InputError for a recipe that names an unknown type or parameter, refers to itself, or
/// expands beyond the limit.
void attach_recipes(const TypeCatalog& catalog,
                    const std::vector<std::shared_ptr<ComponentType>>& added);

}  // namespace nwbstim
