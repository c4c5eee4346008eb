#include "spec/hierarchy.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <nwbstim/error.hpp>
#include <ranges>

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

bool includes_whole(const Schema& schema, std::string_view space) {
  bool is_whole = false;
  for_each_object(parse_loosely(schema.namespace_json), [&](const LooseJson& part) {
    is_whole = is_whole || (string_at(part, "namespace") == space &&
                            part.value("neurodata_types", LooseJson()).is_null() &&
                            part.value("data_types", LooseJson()).is_null());
  });
  return is_whole;
}

std::set<std::string> recursive_types(std::span<const Schema> schemas) {
  std::map<std::string, std::set<std::string>> needs;
  const auto add_type = [&](const LooseJson& type) {
    const std::string name = string_at(type, "neurodata_type_def");
    if (!name.empty()) {
      for_each_object(type, [&](const LooseJson& member) {
        needs[name].insert(string_at(member, "neurodata_type_inc"));
        // A reference has a target type too, but HDMF follows only that of a link.
        needs[name].insert(member.contains("reftype") ? "" : string_at(member, "target_type"));
        needs[name].insert(&member == &type ? "" : string_at(member, "neurodata_type_def"));
      });
    }
  };
  for (const Schema& schema : schemas) {
    for (const auto& source : schema.sources) {
      for_each_object(parse_loosely(source.json), add_type);
    }
  }
  // Takes away each type that needs none of those that are left. The rest lead into a cycle.
  std::set<std::string> left;
  std::ranges::copy(needs | std::views::keys, std::inserter(left, left.end()));
  const auto needs_none = [&](const std::string& name) {
    return std::ranges::none_of(needs.at(name),
                                [&](const auto& other) { return left.contains(other); });
  };
  while (std::erase_if(left, needs_none) > 0) {
  }
  return left;
}

std::string including(const Schema& schema, const std::vector<Inclusion>& inclusions,
                      std::string_view without) {
  LooseJson document = parse_loosely(schema.namespace_json);
  const LooseJson::json_pointer at("/namespaces/0/schema");
  if (inclusions.empty() || !document.contains(at) || !document[at].is_array()) {
    return schema.namespace_json;
  }
  LooseJson& parts = document[at];
  const auto exclude = [&](std::string_view name) {
    const auto is_it = [&](const LooseJson& part) { return string_at(part, "namespace") == name; };
    parts.erase(std::remove_if(parts.begin(), parts.end(), is_it), parts.end());
  };
  if (!without.empty()) {
    exclude(without);
  }
  for (const Inclusion& inclusion : inclusions) {
    const std::string& name = inclusion.space;
    // A lab may include only some types of a namespace, but validating a file takes all of them.
    exclude(name);
    const auto first_source = std::find_if(
        parts.begin(), parts.end(), [](const LooseJson& part) { return part.contains("source"); });
    LooseJson& part = *parts.insert(first_source, LooseJson{{"namespace", name}});
    if (!inclusion.types.empty()) {
      part["neurodata_types"] = inclusion.types;
    }
  }
  return document.dump(-1, ' ', false, LooseJson::error_handler_t::replace);
}

std::map<std::string, std::string> prescribed_texts(const Schema& schema,
                                                    std::string_view attribute) {
  std::map<std::string, std::string> texts;
  for (const auto& source : schema.sources) {
    for_each_object(parse_loosely(source.json), [&](const LooseJson& type) {
      for (const auto& field : type.value("attributes", LooseJson::array())) {
        const char* key = field.contains("value") ? "value" : "default_value";
        if (string_at(field, "name") == attribute && field.contains(key)) {
          texts.emplace(string_at(type, "neurodata_type_def"), string_at(field, key));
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
