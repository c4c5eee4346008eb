#pragma once

#include <filesystem>
#include <string>

namespace nwbstim {

/// All of a file that the user has named by its path or its URL. Throws InputError if it is larger
/// than `max_bytes`. A name that stands inside another file goes to `read_bytes`, which takes no
/// URL.
std::string read_input(const std::filesystem::path& name, std::size_t max_bytes);

}  // namespace nwbstim
