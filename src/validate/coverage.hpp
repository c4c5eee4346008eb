#pragma once

#include "spec/rules.hpp"
#include "validate/outline.hpp"

/// The checks that need all the rules of an object at once.
namespace nwbstim {

/// What one object has been checked against.
struct Coverage {
  std::vector<const spec::Rule*> rules;  ///< the most derived first
  std::vector<bool> declared_members;    ///< whether some rule has a place for each
  bool has_type_checked = false;
};

/// Reports the attributes and members that none of its rules declares.
void report_undeclared(const StoredObject& object, const Coverage& seen, Findings& findings);

/// A type may fix another value than its ancestors do, so that of any of its rules will do.
void check_fixed_values(const Outline& outline, const StoredObject& object, const Coverage& seen,
                        Findings& findings);

}  // namespace nwbstim
