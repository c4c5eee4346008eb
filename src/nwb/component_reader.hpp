#pragma once

#include <nwbstim/stimulus.hpp>

#include "hdf5/hdf5.hpp"

namespace nwbstim {

struct StoredProblem {
  std::string path;  ///< of the component's group
  Problem problem;
};

struct StoredComponents {
  std::optional<Stimulus> stimulus{};  ///< absent if there is any problem
  std::vector<StoredProblem> problems{};
  /// Each component that could be read, nested ones too, with the path of its group.
  std::vector<std::pair<std::string, Component>> components{};
};

/// Reads the components in a `stimulus_components` group or a visual protocol, and goes on after a
/// problem to find the others. A type that `types` lacks is made up from what its group holds.
/// `is_linked` says that the group also has a link to its series.
StoredComponents read_components(const h5::Object& container, const TypeCatalog& types,
                                 std::string_view unit, bool is_linked = false);

}  // namespace nwbstim
