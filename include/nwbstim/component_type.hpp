#pragma once

#include <functional>
#include <memory>
#include <nwbstim/shape.hpp>

/// \file
/// The types of component, and the catalog in which protocols and files look them up.

namespace nwbstim {

class Component;

/// The name of the NWB namespace that defines the built-in waveforms.
inline constexpr std::string_view extension_name = "ndx-stimulus-components";

/// An NWB namespace in the form that files cache: JSON documents by name.
struct Schema {
  /// One source file of the namespace, as JSON.
  struct Source {
    std::string name;
    std::string json;
  };
  std::string name;
  std::string version;
  std::string namespace_json;
  std::vector<Source> sources;
};

/// A type of component: built in, a lab's own, or one that is only known from a file.
struct ComponentType {
  std::string name{};      ///< in protocols: "square_pulse"
  std::string nwb_type{};  ///< "SquarePulseStimulusComponent"
  std::string doc{};
  std::shared_ptr<const Schema> schema{};  ///< that defines it
  std::shared_ptr<const ComponentType> parent{};
  std::vector<Field> fields{};        ///< inherited ones too, but not `start_time`
  std::vector<Field> alternatives{};  ///< other ways to give a field
  bool holds_components = false;

  /// Checks the parameters, adds those that follow from the others, and gives the meaning.
  /// Null for a type without a waveform.
  Formula (*define)(Parameters&, Checks&) = nullptr;
  /// The attribute in which a lab's type says which components its parameters stand for.
  std::optional<Field> recipe{};
  /// Follows the recipe. The second argument is the unit of the series, if it is known.
  std::function<std::vector<Component>(const Parameters&, std::string_view)> expand{};
  /// What PyNWB gives as the description of a component that has none, and stores on export.
  std::string default_description{};

  /// Returns the field or the alternative of that name, or null if there is none.
  [[nodiscard]] const Field* field(std::string_view field_name) const;
  /// Tells whether this is the NWB type `ancestor`, or inherits from it.
  [[nodiscard]] bool is_a(std::string_view ancestor) const;
};

/// Components share their type, which lives as long as any of them.
using TypePointer = std::shared_ptr<const ComponentType>;

/// The types that protocols and files may name. It starts with the built-in ones.
class TypeCatalog {
 public:
  /// Makes a catalog of the built-in types, to which a lab's own can be added.
  TypeCatalog();
  /// Returns the one shared catalog that has only the built-in types.
  static const TypeCatalog& built_in();

  /// Adds the component types that a namespace defines, and returns them for the caller to
  /// complete. A type that is already here stays as it is. Throws InputError if the namespace is
  /// malformed. `load_extension` and `add_extension` call this, and also read the recipes.
  std::vector<std::shared_ptr<ComponentType>> add(const std::shared_ptr<const Schema>& schema);

  /// Returns the type with this NWB name, or this protocol name in any spelling, or else null.
  [[nodiscard]] TypePointer find(std::string_view name) const;
  /// Returns the same, but throws InputError with the nearest name if there is none.
  [[nodiscard]] TypePointer at(std::string_view name) const;
  /// Returns every type, the built-in ones first.
  [[nodiscard]] const std::vector<TypePointer>& types() const { return types_; }
  /// Returns the namespaces that define the types, in the order in which they were added.
  [[nodiscard]] const std::vector<std::shared_ptr<const Schema>>& schemas() const {
    return schemas_;
  }

 private:
  struct Empty {};
  explicit TypeCatalog(Empty /*tag*/) {}

  std::vector<TypePointer> types_;
  std::vector<std::shared_ptr<const Schema>> schemas_;
};

/// Returns the name that protocols give an NWB type: "STPStimulusComponent" becomes "stp".
std::string protocol_type_name(std::string_view nwb_type);

}  // namespace nwbstim
