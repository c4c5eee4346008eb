#include "protocol/recipe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <nwbstim/limits.hpp>
#include <nwbstim/protocol.hpp>
#include <nwbstim/text.hpp>

#include "formats/namespace_file.hpp"
#include "protocol/component_parser.hpp"
#include "protocol/expression.hpp"
#include "spec/hierarchy.hpp"

namespace nwbstim {
namespace {

struct Recipe {
  std::string source;  // names it in errors
  DocumentNode list;
  std::map<std::string, TypePointer, std::less<>> types{};
  std::map<std::string, Expression> expressions{};
  std::mutex evaluating{};
};

bool is_plain_quantity(const std::string& text) {
  try {
    const auto unit = parse_quantity(text).unit;
    return !unit || (unit->known && text.find('*') == std::string::npos);
  } catch (const InputError&) {
    return text == "true" || text == "false";
  }
}

/// Reads a recipe once: the types that it uses, and its expressions.
class RecipeReader {
 public:
  RecipeReader(const TypeCatalog& catalog, const ComponentType& type, Recipe& recipe)
      : catalog_(catalog), type_(type), recipe_(recipe) {}

  void read_list(const DocumentNode& list) {
    if (list.kind != DocumentNode::Kind::list) {
      fail(list, "it must be a list of components");
    }
    for (const auto& entry : list.items) {
      read_entry(entry);
    }
  }

 private:
  [[noreturn]] void fail(const DocumentNode& node, std::string_view message) const {
    ValueReader{recipe_.source}.fail(node, message);
  }

  void read_entry(const DocumentNode& entry) {
    const DocumentNode* type_node = entry_of(entry, "type");
    if (type_node == nullptr) {
      fail(entry, "a component needs a type");
    }
    const std::string name = type_key(entry) == "sequence" ? "sum" : type_node->text;
    TypePointer type;
    try {
      type = catalog_.at(name);
    } catch (const InputError& error) {
      fail(*type_node, error.what());
    }
    recipe_.types.emplace(name, type);
    for (const auto& item : entry.items) {
      const std::string key = spelling_key(item.key);
      const auto is_text = [&](const Field& field) {
        return field.kind == FieldKind::text && spelling_key(field.name) == key;
      };
      if (key == "components") {
        read_list(item);
      } else if (key != "type" && key != "name" && key != "description" &&
                 (key != "role" || type->field("role") != nullptr) &&
                 std::ranges::none_of(type->fields, is_text)) {
        read_expressions(item);
      }
    }
  }

  void read_expressions(const DocumentNode& node) {
    for (const auto& item : node.items) {
      read_expressions(item);
    }
    // "1/h" is an expression where h is a parameter, and a quantity where it is not.
    const auto is_named = [&](const Field& field) {
      return node.text.ends_with("/" + field.name) || node.text.ends_with("/ " + field.name);
    };
    if (node.kind != DocumentNode::Kind::scalar ||
        (is_plain_quantity(node.text) && std::ranges::none_of(type_.fields, is_named))) {
      return;
    }
    try {
      const Expression& expression =
          recipe_.expressions.try_emplace(node.text, node.text).first->second;
      std::vector<std::string> names;
      std::ranges::transform(type_.fields, std::back_inserter(names), &Field::name);
      for (const auto& variable : expression.variables()) {
        if (std::ranges::count(names, variable) == 0) {
          throw InputError(fmt::format("\"{}\" is no parameter of {}; {}", variable, type_.name,
                                       variable == "start_time"
                                           ? "a recipe's times count from it already"
                                           : suggest(variable, names)));
        }
      }
    } catch (const InputError& error) {
      fail(node, error.what());
    }
  }

  const TypeCatalog& catalog_;
  const ComponentType& type_;
  Recipe& recipe_;
};

std::optional<Value> compute(Recipe& recipe, const Parameters& parameters, const std::string& text,
                             FieldKind kind) {
  // A parameter's bare name gives it whole: an array, a seed of 64 bits, a text.
  if (const Value* value = find(parameters, text);
      value != nullptr &&
      std::holds_alternative<std::string>(*value) == (kind == FieldKind::text)) {
    return *value;
  }
  const auto expression = recipe.expressions.find(text);
  if (kind == FieldKind::text || expression == recipe.expressions.end()) {
    return std::nullopt;
  }
  const std::lock_guard held(recipe.evaluating);
  const double result = expression->second.evaluate([&](const std::string& name) {
    const Value* value = find(parameters, name);
    if (value == nullptr || !as_number(*value)) {
      throw InputError(
          fmt::format("{} {}", name, value == nullptr ? "is not given" : "is not a single number"));
    }
    return *as_number(*value);
  });
  if (!std::isfinite(result)) {
    throw InputError(fmt::format("\"{}\" gives {}, which is not a finite number", text, result));
  }
  // A count that arithmetic missed by a rounding error is still that count.
  return kind == FieldKind::count && std::abs(result - std::round(result)) < 1e-9
             ? std::round(result)
             : result;
}

std::vector<Component> follow(Recipe& recipe, const Parameters& parameters, std::string_view unit) {
  ValueReader values{.source = recipe.source,
                     .compute = [&](const std::string& text, FieldKind kind) {
                       return compute(recipe, parameters, text, kind);
                     }};
  ComponentParser parser(values, [&](std::string_view name) {
    const auto found = recipe.types.find(name);
    return found != recipe.types.end() ? found->second : TypeCatalog::built_in().at(name);
  });
  return parser.parse_list(recipe.list, {std::string(unit), "the series"}).components;
}

using Recipes = std::map<const ComponentType*, std::shared_ptr<Recipe>>;

/// The most components that the entries of `list` expand to. `open` are the types being expanded.
std::size_t expansion_size(const DocumentNode& list, const Recipe& recipe, const Recipes& recipes,
                           std::vector<const ComponentType*>& open) {
  const ValueReader reader{recipe.source};
  std::size_t size = 0;
  for (const auto& entry : list.items) {
    ++size;
    if (const DocumentNode* children = entry_of(entry, "components")) {
      size += expansion_size(*children, recipe, recipes, open);
    }
    const auto used = recipe.types.find(entry_of(entry, "type")->text);
    const ComponentType* type = used == recipe.types.end() ? nullptr : used->second.get();
    if (std::ranges::count(open, type) != 0) {
      reader.fail(entry, fmt::format("{} refers to itself{}", type->name,
                                     open.back() == type ? "" : ", through " + open.back()->name));
    }
    if (const auto inner = recipes.find(type);
        inner != recipes.end() && open.size() <= limits::nesting) {
      open.push_back(type);
      size += expansion_size(inner->second->list, *inner->second, recipes, open);
      open.pop_back();
    }
    if (size > limits::recipe_components || open.size() > limits::nesting) {
      reader.fail(entry, fmt::format("it expands beyond the limit of {} components or {} levels",
                                     limits::recipe_components, limits::nesting));
    }
  }
  return size;
}

std::shared_ptr<Recipe> read_recipe(const TypeCatalog& catalog, const ComponentType& type) {
  const std::string source = "the recipe of " + type.nwb_type;
  const auto* text =
      type.recipe->default_value ? std::get_if<std::string>(&*type.recipe->default_value) : nullptr;
  if (text == nullptr || !type.is_a("SumStimulusComponent")) {
    throw InputError(
        source +
        ": it must be a text attribute with a value, in a subtype of SumStimulusComponent");
  }
  auto documents = parse_documents(*text, source);
  auto recipe = std::make_shared<Recipe>();
  recipe->source = source;
  recipe->list = documents.size() == 1 ? std::move(documents.front()) : DocumentNode{.line = 1};
  RecipeReader(catalog, type, *recipe).read_list(recipe->list);
  return recipe;
}

void refuse_known_types(const Schema& schema, const TypeCatalog& types) {
  for (const auto& [name, parent] : spec::parent_types(schema)) {
    if (const TypePointer known = types.find(name); known && known->nwb_type == name) {
      throw InputError(fmt::format("{} is defined by {} already; choose another name", name,
                                   known->schema->name));
    }
  }
}

}  // namespace

void attach_recipes(const TypeCatalog& catalog,
                    const std::vector<std::shared_ptr<ComponentType>>& added) {
  if (std::ranges::none_of(added, [](const auto& type) { return type->recipe.has_value(); })) {
    return;
  }
  Recipes recipes;
  for (const auto& type : catalog.types()) {
    if (type->recipe && (type->expand || std::ranges::count(added, type) != 0)) {
      recipes.emplace(type.get(), read_recipe(catalog, *type));
    }
  }
  for (const auto& [type, recipe] : recipes) {
    std::vector<const ComponentType*> open{type};
    expansion_size(recipe->list, *recipe, recipes, open);
  }
  for (const auto& type : added) {
    if (type->recipe) {
      type->expand = [recipe = recipes.at(type.get())](const Parameters& parameters,
                                                       std::string_view unit) {
        return follow(*recipe, parameters, unit);
      };
    }
  }
}

void load_extension(TypeCatalog& types, const std::filesystem::path& namespace_file) {
  TypeCatalog extended = types;
  bool defines_types = false;
  for (Schema& schema : read_namespace_file(namespace_file)) {
    const bool loaded = std::ranges::any_of(
        types.schemas(), [&](const auto& known) { return known->name == schema.name; });
    try {
      if (!loaded) {
        refuse_known_types(schema, types);
      }
      const auto added = extended.add(std::make_shared<const Schema>(std::move(schema)));
      for (const auto& type : added) {
        if (extended.find(type->name) != type) {
          throw InputError(
              fmt::format("{} would be called \"{}\" in protocols, as another type is already",
                          type->nwb_type, type->name));
        }
      }
      attach_recipes(extended, added);
      defines_types = defines_types || loaded || !added.empty();
    } catch (const InputError& error) {
      throw InputError(namespace_file.string() + ": " + error.what());
    }
  }
  if (!defines_types) {
    throw InputError(
        namespace_file.string() +
        ": defines no new subtype of a known component type; give it a name of its own and "
        "\"neurodata_type_inc: SumStimulusComponent\", or load the extension that it builds on "
        "first");
  }
  types = std::move(extended);
}

}  // namespace nwbstim
