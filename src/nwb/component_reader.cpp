#include "nwb/component_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/limits.hpp>
#include <nwbstim/text.hpp>

#include "nwb/linked.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

std::optional<Value> stored_value(const h5::Array& array, FieldKind kind) {
  const h5::DataType type = array.type();
  if (type.kind == h5::DataType::Kind::text) {
    return array.size() == 1 ? std::optional<Value>(valid_utf8(array.texts().front()))
                             : std::nullopt;
  }
  if (!type.is_numeric() || (kind == FieldKind::array && array.shape().size() > 1)) {
    return std::nullopt;
  }
  if (kind == FieldKind::array || array.size() != 1) {
    return array.numbers();
  }
  // A seed has more digits than a double holds.
  const double number = array.numbers().front();
  const bool whole = type.kind == h5::DataType::Kind::unsigned_integer ||
                     type.kind == h5::DataType::Kind::signed_integer;
  return whole && number >= 0 ? Value(array.counts().front()) : Value(number);
}

std::optional<h5::Array> stored_field(const h5::Object& group, const Field& field) {
  if (!field.is_dataset) {
    return group.attribute(field.name);
  }
  const auto dataset = group.child(field.name);
  return dataset && !dataset->is_group() ? std::optional(dataset->values()) : std::nullopt;
}

/// A type whose specification is not in the file: its fields are whatever the group holds.
TypePointer type_of_stranger(const h5::Object& group, const std::string& nwb_type,
                             const TypeCatalog& types) {
  auto type =
      std::make_shared<ComponentType>(ComponentType{.name = protocol_type_name(nwb_type),
                                                    .nwb_type = nwb_type,
                                                    .parent = types.find("StimulusComponent"),
                                                    .holds_components = true});
  const auto add = [&](const std::string& name, bool is_dataset) {
    Field field{.name = name, .unit = std::string(units::none), .is_dataset = is_dataset};
    const auto array = stored_field(group, field);
    const bool is_own = !is_among(
        name, " namespace neurodata_type object_id help start_time description full_name role ");
    if (const auto value = array && is_own && type->field(name) == nullptr
                               ? stored_value(*array, field.kind)
                               : std::nullopt) {
      field.kind = static_cast<FieldKind>(value->index());
      type->fields.push_back(std::move(field));
    }
  };
  for (const auto& name : group.attribute_names()) {
    add(name, false);
  }
  for (const auto& link : group.links()) {
    add(link.name, true);
  }
  return type;
}

/// The checks of a type run only on finite numbers. Where one is not, they run again on a stand-in,
/// so that the error also has what is wrong with the other parameters.
Component make_component(Component::Draft draft) {
  std::vector<Problem> problems;
  std::vector<std::string> replaced;
  const auto stand_in = [&](const std::string& name, double& value) {
    if (!std::isfinite(value)) {
      problems.push_back({name, fmt::format("{} is {}, but must be finite", name, value)});
      replaced.push_back(name);
      value = 1;
    }
  };
  stand_in("start_time", draft.start_time);
  for (auto& [name, value] : draft.parameters) {
    if (auto* number = std::get_if<double>(&value)) {
      stand_in(name, *number);
    }
  }
  if (problems.empty()) {
    return Component(std::move(draft));
  }
  try {
    const Component checked(draft);
  } catch (const ComponentError& error) {
    std::ranges::copy_if(error.problems(), std::back_inserter(problems), [&](const Problem& other) {
      return std::ranges::none_of(replaced, [&](const std::string& name) {
        return other.parameter == name || other.message.find(name) != std::string::npos;
      });
    });
  }
  throw ComponentError(draft.name, std::move(problems));
}

class StoredReader {
 public:
  StoredReader(const TypeCatalog& types, bool is_linked) : types_(types), is_linked_(is_linked) {}
  StoredComponents result;

  std::vector<Component> read_children(const h5::Object& parent, int depth) {
    std::vector<Component> children;
    for (const auto& link : parent.links()) {
      if (stopped_) {
        break;
      }
      if (depth == 1 && link.name == series_link && is_linked_) {
        continue;
      }
      const auto child = parent.child(link.name);
      if (!child) {
        report(parent.path_of(link.name), "", "it is a link that leads nowhere in this file");
      } else if (!child->is_group()) {
        continue;
      } else if (depth > limits::nesting || ++visited_ > limits::components) {
        report(child->path(), "",
               fmt::format("the components pass the limit of {} levels or {} in all; do their "
                           "links form a cycle?",
                           limits::nesting, limits::components));
        stopped_ = true;
      } else if (auto component = read_guarded(*child, depth)) {
        result.components.emplace_back(child->path(), *component);
        children.push_back(std::move(*component));
      }
    }
    return children;
  }

  void report(const std::string& path, const std::string& parameter, std::string message) {
    result.problems.push_back({path, {parameter, std::move(message)}});
  }

 private:
  std::optional<Component> read_guarded(const h5::Object& group, int depth) {
    const std::size_t before = result.problems.size();
    try {
      Component::Draft draft = read_draft(group, depth);
      const bool children_lost = std::any_of(
          result.problems.begin() + static_cast<std::ptrdiff_t>(before), result.problems.end(),
          [&](const StoredProblem& found) { return found.path != group.path(); });
      if (children_lost) {
        return std::nullopt;
      }
      Component component = make_component(std::move(draft));
      return result.problems.size() == before ? std::optional(component) : std::nullopt;
    } catch (const ComponentError& error) {
      for (const auto& problem : error.problems()) {
        const auto is_same = [&](const StoredProblem& found) {
          return found.problem.parameter == problem.parameter;
        };
        if (std::none_of(result.problems.begin() + static_cast<std::ptrdiff_t>(before),
                         result.problems.end(), is_same)) {
          result.problems.push_back({group.path(), problem});
        }
      }
    } catch (const InputError& error) {
      report(group.path(), "", error.what());
    }
    return std::nullopt;
  }

  Component::Draft read_draft(const h5::Object& group, int depth) {
    const auto nwb_type = group.text("neurodata_type");
    if (!nwb_type) {
      throw InputError("it has no neurodata_type, so it is no component");
    }
    Component::Draft draft{.type = types_.find(*nwb_type),
                           .name = valid_utf8(group.text("full_name").value_or(group.name())),
                           .description = valid_utf8(group.text("description").value_or(""))};
    if (!draft.type || draft.type->nwb_type != *nwb_type) {
      draft.type = type_of_stranger(group, valid_utf8(*nwb_type), types_);
    }
    if (draft.description == types_.find("StimulusComponent")->default_description) {
      draft.description.clear();
    }
    if (draft.type->field("role") == nullptr) {
      draft.role = valid_utf8(group.text("role").value_or(""));
    }
    if (const auto start = group.number("start_time")) {
      draft.start_time = *start;
    } else {
      report(group.path(), "start_time", "start_time is missing, or is not a number");
    }
    for (const Field& field : draft.type->fields) {
      const auto array = stored_field(group, field);
      if (auto value = array ? stored_value(*array, field.kind) : std::nullopt) {
        count_values(*value);
        draft.parameters.push_back({field.name, std::move(*value)});
      } else if (array || field.required) {
        report(group.path(), field.name,
               field.name + (array ? " has a type or a shape that it cannot have" : " is missing"));
      }
    }
    if (draft.type->holds_components) {
      draft.components = read_children(group, depth + 1);
    }
    return draft;
  }

  void count_values(const Value& value) {
    const auto* array = std::get_if<std::vector<double>>(&value);
    values_ += array != nullptr ? array->size() : 0;
    if (values_ > limits::array_values) {
      stopped_ = true;
      throw InputError(
          fmt::format("the components' arrays pass the limit of {} values", limits::array_values));
    }
  }

  const TypeCatalog& types_;
  bool is_linked_;
  std::size_t visited_ = 0;
  std::size_t values_ = 0;
  bool stopped_ = false;
};

}  // namespace

StoredComponents read_components(const h5::Object& container, const TypeCatalog& types,
                                 std::string_view unit, bool is_linked) {
  StoredReader reader(types, is_linked);
  try {
    std::vector<Component> components = reader.read_children(container, 1);
    if (reader.result.problems.empty()) {
      reader.result.stimulus = Stimulus(std::move(components), unit);
    }
  } catch (const InputError& error) {
    reader.report(container.path(), "", error.what());
  }
  return std::move(reader.result);
}

}  // namespace nwbstim
