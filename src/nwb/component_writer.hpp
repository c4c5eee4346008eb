#pragma once

#include <nwbstim/nwb_file.hpp>

#include "hdf5/hdf5.hpp"
#include "nwb/spec_cache.hpp"
#include "nwb/typed_objects.hpp"

namespace nwbstim {

/// Writes components into one file, and then caches the namespaces that they need.
class ComponentWriter {
 public:
  explicit ComponentWriter(h5::Object root);

  /// Gives a series its `stimulus_components`, in the nested layout.
  void write(const h5::Object& series, const Stimulus& stimulus, Origin origin);
  /// Stores the components of a sweep under /general, with a link to its series.
  void write_linked(const Series& sweep);
  void write(const h5::Object& presentation, const VisualProtocol& protocol,
             std::set<std::string>& taken);
  void cache_namespaces(CoreSchemas core) const;

 private:
  h5::Object create(const h5::Object& parent, const std::string& name, const Schema& schema,
                    std::string_view nwb_type) const;
  /// `taken` are the names of attributes that the parent may have, but does not.
  void write_children(const h5::Object& parent, const std::vector<Component>& children,
                      std::set<std::string> taken = {});
  void need(const ComponentType& type);

  h5::Object root_;
  TypeWriter types_;
  std::vector<std::shared_ptr<const Schema>> schemas_;
  std::optional<h5::Object> descriptions_;
  std::set<std::string> description_names_;
};

}  // namespace nwbstim
