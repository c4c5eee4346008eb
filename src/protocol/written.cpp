#include <fmt/format.h>

#include <nwbstim/written.hpp>

#include "protocol/component_parser.hpp"
#include "protocol/recipe.hpp"
#include "support/overloaded.hpp"

namespace nwbstim {
namespace {

DocumentNode node_of(const WrittenParameter& parameter) {
  const auto scalar = [](const std::string& text) {
    return DocumentNode{.kind = DocumentNode::Kind::scalar, .text = text};
  };
  const auto list = [&](const std::vector<std::string>& texts) {
    DocumentNode items{.kind = DocumentNode::Kind::list};
    std::ranges::transform(texts, std::back_inserter(items.items), scalar);
    return items;
  };
  DocumentNode node = std::visit(Overloaded{scalar, list}, parameter.text);
  node.key = parameter.name;
  return node;
}

/// A protocol's drivers are read in the unit of their parameter. These come ready made.
void check_drivers(const Component& component) {
  for (const auto& child : component.components()) {
    const std::string needed = component.unit_of(child, "");
    if (!needed.empty() && !child.unit().empty() && !same_dimension(needed, child.unit())) {
      throw InputError(fmt::format("\"{}\" is in {}, but must be {}", child.name(), child.unit(),
                                   needed == units::none ? "a pure number" : "in " + needed));
    }
  }
}

}  // namespace

Component make_component(Component::Draft draft, const std::vector<WrittenParameter>& written) {
  DocumentNode map{.kind = DocumentNode::Kind::map};
  std::ranges::transform(written, std::back_inserter(map.items), node_of);
  ValueReader values;
  Component component(ComponentParser(values, {}).with_fields(std::move(draft), map));
  check_drivers(component);
  if (!follows_recipe(component)) {
    throw InputError("its components are not those that its parameters give; leave them out");
  }
  return component;
}

void add_extension(TypeCatalog& types, Schema schema) {
  TypeCatalog extended = types;
  attach_recipes(extended, extended.add(std::make_shared<const Schema>(std::move(schema))));
  types = std::move(extended);
}

}  // namespace nwbstim
