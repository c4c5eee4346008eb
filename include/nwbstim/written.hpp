#pragma once

#include <nwbstim/component.hpp>

/// What a binding for another language needs, so that it reads and checks nothing itself.
namespace nwbstim {

/// A parameter as a protocol would have it: "-50 pA", or one such text for each element.
struct WrittenParameter {
  std::string name;
  std::variant<std::string, std::vector<std::string>> text;
};

/// The component of `draft`, with further parameters (or its `start_time`) that carry units.
/// Throws InputError for a unit of the wrong dimension, and ComponentError for all else.
Component make_component(Component::Draft draft, const std::vector<WrittenParameter>& written);

/// Adds the types of a lab's namespace, as a file would cache it, and reads their recipes.
void add_extension(TypeCatalog& types, Schema schema);

}  // namespace nwbstim
