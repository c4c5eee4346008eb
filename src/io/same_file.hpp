#pragma once

#include <filesystem>
#include <nwbstim/error.hpp>

namespace nwbstim {

/// Throws InputError if writing the output would replace the input.
inline void refuse_same_file(const std::filesystem::path& input,
                             const std::filesystem::path& output) {
  if (std::error_code ignored; std::filesystem::equivalent(input, output, ignored)) {
    throw InputError(output.string() + ": is the input itself; choose another name");
  }
}

}  // namespace nwbstim
