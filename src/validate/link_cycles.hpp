#pragma once

#include "validate/outline.hpp"

namespace nwbstim {

/// Reports the links, hard or soft, by which a group comes to hold itself.
void report_link_cycles(const Outline& outline, Findings& findings);

}  // namespace nwbstim
