#pragma once

#include <nlohmann/json.hpp>
#include <nwbstim/component.hpp>

namespace nwbstim {

/// It keeps its keys in the order in which they were added.
using JsonValue = nlohmann::ordered_json;

JsonValue json_of(const Value& value);

/// JSON for people to read, with a space after each comma of an array.
std::string readable_json(const Value& value);

/// JSON that is safe on a terminal, on one line unless `indent` is given. A byte that is no UTF-8
/// becomes U+FFFD, and a number that is not finite becomes null.
std::string json_text(const JsonValue& value, int indent = -1);

/// A JSON array with what `convert` makes of each item.
template <class Items, class Convert>
JsonValue json_array(const Items& items, const Convert& convert) {
  JsonValue array = JsonValue::array();
  for (const auto& item : items) {
    array.push_back(convert(item));
  }
  return array;
}

}  // namespace nwbstim
