#pragma once

#include "spec/rules.hpp"
#include "validate/outline.hpp"

namespace nwbstim {

struct Severities {
  Severity rejected;      ///< of a fault that PyNWB would reject
  Severity other_number;  ///< of a number of another width or sign than is specified
};

/// Checks the dtype, shape, dates and reference targets of an attribute or a dataset.
void check_values(const Outline& outline, const StoredObject& object, const StoredValues& values,
                  const spec::ValueRule& rule, Severities severities, Findings& findings);

}  // namespace nwbstim
