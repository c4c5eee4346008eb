// Types of component, and units.
#include <nwbstim/report.hpp>

#include "bindings.hpp"

namespace nwbstim::python {
namespace {

/// The same for types that the same specification defines, whichever file or catalog they are from.
std::size_t fingerprint(const ComponentType& type) {
  const std::hash<std::string> hash;
  std::size_t sum = hash(type.nwb_type);
  if (type.schema) {
    for (const auto& source : type.schema->sources) {
      sum += hash(source.json);
    }
  } else {
    std::ranges::for_each(type.fields, [&](const Field& field) { sum += hash(field.name); });
  }
  return sum;
}

/// A type that a file uses without caching its specification.
TypePointer type_without_schema(const std::string& nwb_type, std::vector<Field> fields) {
  return std::make_shared<const ComponentType>(
      ComponentType{.name = protocol_type_name(nwb_type),
                    .nwb_type = nwb_type,
                    .parent = TypeCatalog::built_in().find("StimulusComponent"),
                    .fields = std::move(fields),
                    .holds_components = true});
}

void bind_component_type(nb::module_& module) {
  using Type = const ComponentType&;
  nb::class_<ComponentType>(module, "ComponentType")
      .def_ro("name", &ComponentType::name)
      .def_ro("nwb_type", &ComponentType::nwb_type)
      .def_ro("fields", &ComponentType::fields)
      .def_ro("alternatives", &ComponentType::alternatives)
      .def_ro("holds_components", &ComponentType::holds_components)
      .def_prop_ro(
          "parent",
          [](Type type) { return type.parent ? std::optional(type.parent) : std::nullopt; })
      .def_prop_ro(
          "schema",
          [](Type type) { return type.schema ? std::optional(*type.schema) : std::nullopt; })
      .def_prop_ro("has_waveform", [](Type type) { return type.define != nullptr; })
      .def_prop_ro("has_recipe", [](Type type) { return type.recipe.has_value(); })
      .def_prop_ro("can_expand", [](Type type) { return static_cast<bool>(type.expand); })
      .def_prop_ro("fingerprint", fingerprint)
      .def("describe", [](Type type) { return describe(type); });
  module.def("type_without_schema", type_without_schema);
}

/// A catalog never changes once Python has it, so threads can share it.
void bind_catalog(nb::module_& module) {
  nb::class_<TypeCatalog>(module, "TypeCatalog")
      .def(nb::init<>())
      .def_prop_ro("types", &TypeCatalog::types)
      .def_prop_ro("schemas",
                   [](const TypeCatalog& types) {
                     std::vector<Schema> schemas;
                     std::ranges::transform(types.schemas(), std::back_inserter(schemas),
                                            [](const auto& schema) { return *schema; });
                     return schemas;
                   })
      .def("at", [](const TypeCatalog& types, const std::string& name) { return types.at(name); })
      .def("with_file",
           [](TypeCatalog types, const std::filesystem::path& file) {
             load_extension(types, file);
             return types;
           })
      .def("with_schema", [](TypeCatalog types, Schema schema) {
        add_extension(types, std::move(schema));
        return types;
      });
}

void bind_units(nb::module_& module) {
  module.def("parse_unit", [](const std::string& text) { return parse_unit(text); });
  module.def("parse_quantity", [](const std::string& text) {
    const Quantity quantity = parse_quantity(text);
    return std::pair(quantity.value, quantity.unit ? quantity.unit->name : "");
  });
  module.def("parse_quantity_in", [](const std::string& text, const std::string& unit) {
    return parse_quantity(text, unit);
  });
  module.def("format_quantity",
             [](double value, const std::string& unit) { return format_quantity(value, unit); });
  module.def("within_amplifier_range", [](double value, const std::string& unit) {
    return within_amplifier_range(value, unit);
  });
}

}  // namespace

void bind_types(nb::module_& module) {
  bind_component_type(module);
  bind_catalog(module);
  bind_units(module);
}

}  // namespace nwbstim::python
