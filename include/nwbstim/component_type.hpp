#pragma once

#include <functional>
#include <memory>
#include <nwbstim/shape.hpp>

namespace nwbstim {

class Component;

inline constexpr std::string_view extension_name = "ndx-stimulus-components";

/// An NWB namespace in the form that files cache: JSON documents by name.
struct Schema {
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

  /// A field or an alternative; null if there is none of that name.
  [[nodiscard]] const Field* field(std::string_view field_name) const;
  /// Whether this is the NWB type `ancestor` or inherits from it.
  [[nodiscard]] bool is_a(std::string_view ancestor) const;
};

using TypePointer = std::shared_ptr<const ComponentType>;

/// The types that protocols and files may name. It starts with the built-in ones.
class TypeCatalog {
 public:
  TypeCatalog();
  static const TypeCatalog& built_in();

  /// Adds the component types that a namespace defines, and returns them for the caller to
  /// complete. A type that is already here stays as it is.
  std::vector<std::shared_ptr<ComponentType>> add(const std::shared_ptr<const Schema>& schema);

  /// By protocol name in any spelling, or by NWB name. Null if there is none.
  [[nodiscard]] TypePointer find(std::string_view name) const;
  /// The same, but throws InputError with the nearest name.
  [[nodiscard]] TypePointer at(std::string_view name) const;
  [[nodiscard]] const std::vector<TypePointer>& types() const { return types_; }
  [[nodiscard]] const std::vector<std::shared_ptr<const Schema>>& schemas() const {
    return schemas_;
  }

 private:
  struct Empty {};
  explicit TypeCatalog(Empty /*tag*/) {}

  std::vector<TypePointer> types_;
  std::vector<std::shared_ptr<const Schema>> schemas_;
};

/// "STPStimulusComponent" is "stp".
std::string protocol_type_name(std::string_view nwb_type);

}  // namespace nwbstim
