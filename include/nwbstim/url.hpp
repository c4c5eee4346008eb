#pragma once

#include <filesystem>

/// \file
/// Tells the URL of a remote file from a local path.

namespace nwbstim {

/// Tells whether the name is a URL of the scheme http or https, in any letter case.
bool is_url(const std::filesystem::path& name);

/// Returns the name of the file that a path or a URL ends with. The query of a URL is no part of
/// it.
std::filesystem::path file_name_of(const std::filesystem::path& name);

}  // namespace nwbstim
