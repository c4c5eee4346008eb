#pragma once

#include "validate/outline.hpp"

namespace nwbstim {

/// Checks every object of a file against its type and against its place in its parent.
void check_structure(const Outline& outline, const spec::Catalog& catalog, Findings& findings);

}  // namespace nwbstim
