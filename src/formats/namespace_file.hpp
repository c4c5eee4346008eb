#pragma once

#include <filesystem>
#include <nwbstim/component_type.hpp>

namespace nwbstim {

/// The namespaces in a `*.namespace.yaml`, with their sources, in the form that NWB files cache.
std::vector<Schema> read_namespace_file(const std::filesystem::path& path);

}  // namespace nwbstim
