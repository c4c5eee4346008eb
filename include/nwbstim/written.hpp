#pragma once

#include <nwbstim/component.hpp>

/// \file
/// What a binding for another language needs, so that it reads and checks nothing itself.

namespace nwbstim {

/// A parameter as a protocol would have it: "-50 pA", or one such text for each element.
struct WrittenParameter {
  std::string name;
  std::variant<std::string, std::vector<std::string>> text;
};

/// Makes the component of `draft`, with further parameters, or its `start_time`, as texts that
/// carry units. Throws InputError for a unit of the wrong dimension, or for children that are not
/// those of the type's recipe. Throws ComponentError for all else that is wrong.
Component make_component(Component::Draft draft, const std::vector<WrittenParameter>& written);

/// Adds the types of a lab's namespace, as a file would cache it, and reads their recipes. Throws
/// InputError, and leaves `types` as it was, if the namespace or a recipe is wrong.
void add_extension(TypeCatalog& types, Schema schema);

}  // namespace nwbstim
