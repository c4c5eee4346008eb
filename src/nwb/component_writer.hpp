#pragma once

#include <nwbstim/nwb_file.hpp>

#include "hdf5/hdf5.hpp"
#include "nwb/spec_cache.hpp"

namespace nwbstim {

inline const std::string components_group = "stimulus_components";

/// Writes components into one file, and then caches the namespaces that they need.
class ComponentWriter {
 public:
  explicit ComponentWriter(h5::Object root);

  /// Gives a series its `stimulus_components`, in place of any that it has.
  void write(const h5::Object& series, const Stimulus& stimulus, Origin origin);
  void write(const h5::Object& presentation, const VisualProtocol& protocol,
             std::set<std::string>& taken);
  void cache_namespaces(CoreSchemas core) const;

 private:
  h5::Object create(const h5::Object& parent, const std::string& name, const Schema& schema,
                    std::string_view nwb_type) const;
  void write_children(const h5::Object& parent, const std::vector<Component>& children);
  void need(const ComponentType& type);

  h5::Object root_;
  bool demands_help_ = false;
  std::vector<std::shared_ptr<const Schema>> schemas_;
};

}  // namespace nwbstim
