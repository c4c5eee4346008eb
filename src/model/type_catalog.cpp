// Reads component types out of a namespace's specification.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <nwbstim/limits.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/text.hpp>

#include "model/built_in_shapes.hpp"
#include "model/embedded.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

using Json = nlohmann::json;

constexpr std::string_view base_type = "StimulusComponent";

const Json& list_in(const Json& spec, const char* key) {
  static const Json none = Json::array();
  const auto found = spec.find(key);
  return found != spec.end() && found->is_array() ? *found : none;
}

std::string text_in(const Json& spec, const char* key) {
  const auto found = spec.find(key);
  return found != spec.end() && found->is_string() ? found->get<std::string>() : "";
}

/// The specification language has no key for units, so a doc ends with "Unit: seconds."
void split_doc(std::string_view doc, Field& field) {
  const auto at = doc.rfind("Unit:");
  field.doc = trim(doc.substr(0, at));
  field.unit = at == std::string_view::npos ? units::none : trim(doc.substr(at + 5));
  if (field.unit.ends_with('.')) {
    field.unit.pop_back();
  }
}

/// What follows `label` in the doc, to the end of its sentence.
std::string stated_in(const std::string& doc, std::string_view label) {
  const auto at = doc.rfind(label);
  const std::string rest = at == std::string::npos ? "" : doc.substr(at + label.size()) + " ";
  return std::string(trim(rest.substr(0, rest.find(". "))));
}

/// The items of a list that follows `label` in the doc, with commas between them.
std::vector<std::string> listed_in(const std::string& doc, std::string_view label) {
  const std::string list = stated_in(doc, label);
  std::vector<std::string> items;
  for (std::size_t at = 0; at < list.size();) {
    const std::size_t end = std::min(list.find(',', at), list.size());
    items.emplace_back(trim(list.substr(at, end - at)));
    at = end + 1;
  }
  return items;
}

/// The default of a list stands in its doc, as "Default: 1, 1, 1.", because MatNWB fails on a
/// `default_value` that is a list. Other words after that label are only prose.
void read_default_list(Field& field) {
  constexpr std::string_view label = "Default:";
  const Json numbers =
      Json::parse(bracketed(listed_in(field.doc, label), ","), nullptr, /*allow_exceptions=*/false);
  if (numbers.is_array() && !numbers.empty() && std::ranges::all_of(numbers, &Json::is_number)) {
    field.default_value = numbers.get<std::vector<double>>();
    field.doc = trim(field.doc.substr(0, field.doc.rfind(label)));
  }
}

void read_constraints(const Json& spec, Field& field) {
  if (const std::string range = stated_in(field.doc, "Range:"); !range.empty()) {
    const auto to = range.find(" to ");
    const auto or_more = range.find(" or more");
    try {
      field.range = {
          parse_quantity(range.substr(0, std::min(to, or_more))).value,
          to == std::string::npos ? formula::forever : parse_quantity(range.substr(to + 4)).value};
    } catch (const InputError& error) {
      throw InputError(fmt::format("the range in the doc of {}: {}", field.name, error.what()));
    }
  }
  field.choices = listed_in(field.doc, "Choices:");
  if (const Json& shape = list_in(spec, "shape");
      shape.size() == 1 && shape[0].is_number_unsigned()) {
    field.length = shape[0].get<std::size_t>();
  }
}

std::optional<Value> schema_value(const Json& value, FieldKind kind) {
  if (kind == FieldKind::text && value.is_string()) {
    return value.get<std::string>();
  }
  if (kind == FieldKind::count && value.is_number_unsigned()) {
    return value.get<std::uint64_t>();
  }
  if (kind == FieldKind::number && (value.is_number() || value.is_boolean())) {
    return value.is_boolean() ? static_cast<double>(value.get<bool>()) : value.get<double>();
  }
  if (kind == FieldKind::array && value.is_array() &&
      std::ranges::all_of(value, &Json::is_number)) {
    return value.get<std::vector<double>>();
  }
  return std::nullopt;
}

Field read_field(const Json& spec, bool is_dataset) {
  Field field{
      .name = text_in(spec, "name"), .dtype = text_in(spec, "dtype"), .is_dataset = is_dataset};
  split_doc(text_in(spec, "doc"), field);
  read_constraints(spec, field);
  const auto& dtype = field.dtype;
  if (dtype == "text" || dtype.starts_with("utf") || dtype == "ascii" || dtype == "bytes" ||
      dtype == "isodatetime") {
    field.kind = FieldKind::text;
  } else if (spec.contains("shape") || spec.contains("dims")) {
    field.kind = FieldKind::array;
  } else if (dtype.starts_with("uint")) {
    field.kind = FieldKind::count;
  }
  field.fixed = spec.contains("value");
  if (const auto value = spec.find(field.fixed ? "value" : "default_value"); value != spec.end()) {
    field.default_value = schema_value(*value, field.kind);
  } else if (field.kind == FieldKind::array) {
    read_default_list(field);
  }
  const std::string quantity = text_in(spec, "quantity");
  const auto required = spec.find("required");
  field.required = (required == spec.end() || *required != false) && quantity != "?" &&
                   quantity != "zero_or_one" && !spec.contains("default_value");
  field.may_be_omitted = !field.required || field.default_value;
  return field;
}

void add_field(ComponentType& type, Field field) {
  const auto& name = field.name;
  if (name.empty() || name == "start_time" || name == "description" || name == "full_name") {
    return;
  }
  if (name == "recipe") {
    type.recipe = std::move(field);
  } else if (const auto inherited = std::ranges::find(type.fields, name, &Field::name);
             inherited == type.fields.end()) {
    type.fields.push_back(std::move(field));
  } else if (field.kind == inherited->kind) {
    // What the parent's formula relies on stays as the parent has it.
    field.unit = inherited->unit;
    *inherited = std::move(field);
  }
}

std::shared_ptr<ComponentType> read_type(const Json& spec, const TypePointer& parent) {
  auto type = parent ? std::make_shared<ComponentType>(*parent) : std::make_shared<ComponentType>();
  type->parent = parent;
  type->nwb_type = text_in(spec, "neurodata_type_def");
  type->name = protocol_type_name(type->nwb_type);
  type->doc = trim(text_in(spec, "doc"));
  for (const Json& attribute : list_in(spec, "attributes")) {
    // The attributes of the base type are members of every component, not parameters.
    if (parent) {
      add_field(*type, read_field(attribute, false));
    } else if (text_in(attribute, "name") == "description") {
      type->default_description = text_in(attribute, "default_value");
    }
  }
  for (const Json& dataset : list_in(spec, "datasets")) {
    add_field(*type, read_field(dataset, true));
  }
  type->holds_components = type->holds_components || !list_in(spec, "groups").empty();
  return type;
}

int inheritance_depth(const ComponentType& type) {
  return type.parent ? 1 + inheritance_depth(*type.parent) : 0;
}

}  // namespace

std::string protocol_type_name(std::string_view nwb_type) {
  if (nwb_type.ends_with(base_type) && nwb_type != base_type) {
    nwb_type.remove_suffix(base_type.size());
  }
  const auto upper = [&](std::size_t i) {
    return i < nwb_type.size() && nwb_type[i] >= 'A' && nwb_type[i] <= 'Z';
  };
  const auto lower = [&](std::size_t i) {
    return i < nwb_type.size() && nwb_type[i] >= 'a' && nwb_type[i] <= 'z';
  };
  std::string name;
  for (std::size_t i = 0; i < nwb_type.size(); ++i) {
    if (i > 0 && upper(i) && nwb_type[i - 1] != '_' && (!upper(i - 1) || lower(i + 1))) {
      name += '_';
    }
    name += nwb_type[i];
  }
  return lower_case(name);
}

const Field* ComponentType::field(std::string_view field_name) const {
  for (const auto* list : {&fields, &alternatives}) {
    if (const auto found = std::ranges::find(*list, field_name, &Field::name);
        found != list->end()) {
      return &*found;
    }
  }
  return nullptr;
}

bool ComponentType::is_a(std::string_view ancestor) const {
  return nwb_type == ancestor || (parent && parent->is_a(ancestor));
}

TypeCatalog::TypeCatalog() : TypeCatalog(built_in()) {}

const TypeCatalog& TypeCatalog::built_in() {
  static const TypeCatalog catalog = [] {
    TypeCatalog own{Empty{}};
    for (Schema& schema : embedded::own_schemas()) {
      const bool has_shapes = schema.name == extension_name;
      const auto added = own.add(std::make_shared<const Schema>(std::move(schema)));
      if (has_shapes) {
        bind_shapes(added);
      }
    }
    return own;
  }();
  return catalog;
}

std::vector<std::shared_ptr<ComponentType>> TypeCatalog::add(
    const std::shared_ptr<const Schema>& schema) {
  std::vector<Json> documents;
  for (const auto& source : schema->sources) {
    const auto shallow = [](int depth, Json::parse_event_t, Json&) {
      return depth < 4 * limits::nesting;
    };
    documents.push_back(Json::parse(source.json, shallow, false));
    if (documents.back().is_discarded()) {
      throw InputError(
          fmt::format("the source \"{}\" of namespace {} is not JSON", source.name, schema->name));
    }
  }
  std::map<std::string, TypePointer, std::less<>> known;
  for (const auto& type : types_) {
    known.emplace(type->nwb_type, type);
  }
  // A type may stand before its parent. One in a cycle never finds its parent, and is no component.
  std::vector<std::shared_ptr<ComponentType>> added;
  for (int round = 0; round < limits::nesting; ++round) {
    const std::size_t before = added.size();
    for (const Json& document : documents) {
      for (const Json& spec : list_in(document, "groups")) {
        const std::string name = text_in(spec, "neurodata_type_def");
        const auto parent = known.find(text_in(spec, "neurodata_type_inc"));
        if (name.empty() || known.contains(name) || (parent == known.end() && name != base_type)) {
          continue;
        }
        const auto& type =
            added.emplace_back(read_type(spec, parent == known.end() ? nullptr : parent->second));
        if (inheritance_depth(*type) > limits::nesting) {
          throw InputError(
              fmt::format("{} has more than the limit of {} ancestors", name, limits::nesting));
        }
        type->schema = schema;
        known.emplace(name, type);
      }
    }
    if (added.size() == before) {
      break;
    }
  }
  types_.insert(types_.end(), added.begin(), added.end());
  if (!added.empty()) {
    schemas_.push_back(schema);
  }
  return added;
}

TypePointer TypeCatalog::find(std::string_view name) const {
  const auto exact = std::ranges::find_if(
      types_, [&](const auto& type) { return type->nwb_type == name || type->name == name; });
  if (exact != types_.end()) {
    return *exact;
  }
  const std::string key = spelling_key(name);
  const auto loose = std::ranges::find_if(
      types_, [&](const auto& type) { return spelling_key(type->name) == key; });
  return loose == types_.end() ? nullptr : *loose;
}

TypePointer TypeCatalog::at(std::string_view name) const {
  if (auto type = find(name); type && type->parent) {
    return type;
  }
  std::vector<std::string> names;
  for (const auto& type : types_) {
    if (type->parent) {
      names.push_back(type->name);
    }
  }
  throw InputError(fmt::format("\"{}\" is no type of component; {}", name, suggest(name, names)));
}

}  // namespace nwbstim
