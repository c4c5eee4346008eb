#pragma once

#include <map>
#include <set>

#include "hdf5/hdf5.hpp"

namespace nwbstim {

/// A random UUID, version 4.
std::string make_uuid();

/// Gives new objects their NWB type, in the way that the file's own objects have theirs.
class TypeWriter {
 public:
  explicit TypeWriter(const h5::Object& root);

  /// Gives a new object its type and an `object_id`, and returns it.
  h5::Object set_type(h5::Object object, std::string_view space, std::string_view nwb_type) const;

 private:
  /// The DANDI client cannot sort the types of a file in which some have a fixed length and some
  /// do not. So new ones are stored as the others are.
  h5::TextForm form_;
  /// Before NWB 2.1 each object has a `help` attribute. These are the texts that core prescribes.
  std::optional<std::map<std::string, std::string>> help_;
};

/// Gives an object another type, stored as its old one was. The object and its `object_id` stay, so
/// every reference to it still holds. Going back restores the old attributes exactly.
void change_type(const h5::Object& object, std::string_view space, std::string_view nwb_type);

/// Format 0.1.0 was written with types of variable length even where the file's own have a fixed
/// one. This stores those of a composed series and its components as the file's own are.
void conform_types(const h5::Object& root, const h5::Object& series);

/// The group of this name in the root. If it has to be created, it is marked as ours.
h5::Object require_root_group(const h5::Object& root, const std::string& name);

/// Removes that group again if it is ours and empty.
void release_root_group(const h5::Object& root, const std::string& name);

/// The nearest name that HDF5 and PyNWB both accept for a group and that is not `taken`, which it
/// joins.
std::string group_name(std::string_view wanted, std::set<std::string>& taken);

}  // namespace nwbstim
