#pragma once

#include <nwbstim/component_type.hpp>

/// Defined by sources that the build generates.
namespace nwbstim::embedded {

/// The namespaces in `schema/`.
std::vector<Schema> own_schemas();

/// hdmf-common, hdmf-experimental and NWB core. They are not part of the library without HDF5.
std::vector<Schema> core_schemas();

/// The licences of `core_schemas`.
std::string_view notice();

}  // namespace nwbstim::embedded
