#pragma once

#include <nwbstim/component.hpp>

#include "formats/json_text.hpp"

namespace nwbstim {

JsonValue json_of(const Value& value);

/// JSON for people to read, with a space after each comma of an array.
std::string readable_json(const Value& value);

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
