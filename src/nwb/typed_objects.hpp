#pragma once

#include <set>

#include "hdf5/hdf5.hpp"

namespace nwbstim {

/// A random UUID, version 4.
std::string make_uuid();

/// Gives an object its NWB type and a new `object_id`.
h5::Object set_type(h5::Object object, std::string_view space, std::string_view nwb_type);

/// The nearest name that HDF5 and PyNWB both accept for a group and that is not `taken`, which it
/// joins.
std::string group_name(std::string_view wanted, std::set<std::string>& taken);

}  // namespace nwbstim
