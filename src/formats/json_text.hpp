#pragma once

#include <nlohmann/json.hpp>

#include "formats/document.hpp"

namespace nwbstim {

/// It keeps its keys in the order in which they were added.
using JsonValue = nlohmann::ordered_json;

/// Unquoted numbers and booleans keep their type.
JsonValue json_of(const DocumentNode& node);

/// JSON that is safe on a terminal, on one line unless `indent` is given. A byte that is no UTF-8
/// becomes U+FFFD, and a number that is not finite becomes null.
std::string json_text(const JsonValue& value, int indent = -1);

}  // namespace nwbstim
