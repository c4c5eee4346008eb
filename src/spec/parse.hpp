#pragma once

#include <nwbstim/component_type.hpp>

#include "spec/spec.hpp"

namespace nwbstim::spec {

/// Throws InputError, which names the source and the field, if it breaks the language's rules.
Namespace parse_namespace(const Schema& schema);

}  // namespace nwbstim::spec
