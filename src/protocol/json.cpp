#include "protocol/json.hpp"

#include <nwbstim/protocol.hpp>

#include "support/overloaded.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

std::string json_component(const Component& component, const std::string& indent) {
  std::string json = "{\"type\": " + quote(component.type().name) +
                     ", \"name\": " + quote(component.name()) +
                     ", \"description\": " + quote(component.description()) +
                     ", \"start_time\": " + json_number(component.start_time());
  if (!component.role().empty()) {
    json += ", \"role\": " + quote(component.role());
  }
  for (const auto& [name, value] : component.parameters()) {
    json += ", " + quote(name) + ": " + json_value(value);
  }
  if (!component.components().empty()) {
    json += ", \"components\": " + json_list(component.components(), indent + "  ");
  }
  return json + "}";
}

}  // namespace

std::string json_value(const Value& value) {
  const auto list = [](const std::vector<double>& array) {
    return bracketed(array, ", ", json_number);
  };
  return std::visit(Overloaded{[](double number) { return json_number(number); },
                               [](std::uint64_t count) { return std::to_string(count); },
                               [](const std::string& text) { return quote(text); }, list},
                    value);
}

std::string json_list(const std::vector<Component>& components, const std::string& indent) {
  return bracketed(components, ",", [&](const Component& component) {
    return "\n" + indent + json_component(component, indent);
  });
}

std::string to_json(const Component& component) { return json_component(component, ""); }

}  // namespace nwbstim
