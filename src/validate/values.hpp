#pragma once

#include "spec/rules.hpp"
#include "validate/outline.hpp"

namespace nwbstim {

/// Checks the dtype, shape, dates and reference targets of an attribute or a dataset.
/// `severity` is that of a fault which PyNWB would reject.
void check_values(const Outline& outline, const StoredObject& object, const StoredValues& values,
                  const spec::ValueRule& rule, Severity severity, Findings& findings);

}  // namespace nwbstim
