#include "spec/hierarchy.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <nwbstim/error.hpp>

#include "spec/python_json.hpp"

namespace nwbstim::spec {
namespace {

using LooseJson = nlohmann::json;

/// A damaged document reads as one that says nothing. The validator is where it is reported.
LooseJson parse_loosely(const std::string& text) {
  try {
    return LooseJson::parse(strict_json(text), nullptr, false);
  } catch (const InputError&) {
    return {};
  }
}

std::string string_at(const LooseJson& object, const char* key) {
  const auto found = object.find(key);
  return found != object.end() && found->is_string() ? found->get<std::string>() : "";
}

template <class Visit>
void for_each_object(const LooseJson& value, const Visit& visit) {
  if (value.is_object()) {
    visit(value);
  }
  if (value.is_structured()) {
    for (const auto& item : value) {
      for_each_object(item, visit);
    }
  }
}

}  // namespace

std::map<std::string, std::string> parent_types(const Schema& schema) {
  std::map<std::string, std::string> parents;
  for (const auto& source : schema.sources) {
    for_each_object(parse_loosely(source.json), [&](const LooseJson& object) {
      if (std::string name = string_at(object, "neurodata_type_def"); !name.empty()) {
        parents.emplace(std::move(name), string_at(object, "neurodata_type_inc"));
      }
    });
  }
  return parents;
}

std::vector<std::string> included_namespaces(const Schema& schema) {
  std::vector<std::string> names;
  for_each_object(parse_loosely(schema.namespace_json), [&](const LooseJson& object) {
    if (std::string name = string_at(object, "namespace"); !name.empty()) {
      names.push_back(std::move(name));
    }
  });
  return names;
}

std::string including(const Schema& schema, const std::vector<std::string>& namespaces) {
  LooseJson document = parse_loosely(schema.namespace_json);
  const LooseJson::json_pointer at("/namespaces/0/schema");
  if (namespaces.empty() || !document.contains(at) || !document[at].is_array()) {
    return schema.namespace_json;
  }
  LooseJson& parts = document[at];
  for (const auto& name : namespaces) {
    // A lab may include only some types of a namespace, but validating a file takes all of them.
    parts.erase(
        std::remove_if(parts.begin(), parts.end(),
                       [&](const LooseJson& part) { return string_at(part, "namespace") == name; }),
        parts.end());
    const auto first_source = std::find_if(
        parts.begin(), parts.end(), [](const LooseJson& part) { return part.contains("source"); });
    parts.insert(first_source, LooseJson{{"namespace", name}});
  }
  return document.dump(-1, ' ', false, LooseJson::error_handler_t::replace);
}

std::map<std::string, std::string> fixed_texts(const Schema& schema, std::string_view source_name,
                                               std::string_view attribute) {
  std::map<std::string, std::string> texts;
  for (const auto& source : schema.sources) {
    for_each_object(source.name == source_name ? parse_loosely(source.json) : LooseJson(),
                    [&](const LooseJson& type) {
                      for (const auto& field : type.value("attributes", LooseJson::array())) {
                        if (string_at(field, "name") == attribute && field.contains("value")) {
                          texts.emplace(string_at(type, "neurodata_type_def"),
                                        string_at(field, "value"));
                        }
                      }
                    });
  }
  return texts;
}

bool demands_help(const Schema& core) {
  bool demanded = false;
  for (const auto& source : core.sources) {
    if (source.json.find("\"help\"") == std::string::npos) {
      continue;
    }
    for_each_object(parse_loosely(source.json), [&](const LooseJson& object) {
      if (string_at(object, "neurodata_type_def") == "NWBContainer") {
        for_each_object(object, [&](const LooseJson& field) {
          demanded = demanded || string_at(field, "name") == "help";
        });
      }
    });
  }
  return demanded;
}

}  // namespace nwbstim::spec
