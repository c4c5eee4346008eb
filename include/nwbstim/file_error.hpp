#pragma once

#include <cerrno>
#include <filesystem>
#include <nwbstim/error.hpp>
#include <system_error>

/// \file
/// The errors that a caller may want to tell from the rest without reading their messages.

namespace nwbstim {

/// The system does not let a file be read or written.
class FileError : public InputError {
 public:
  /// Makes the error from its whole message and the system's reason.
  FileError(const std::string& message, std::error_code code) : InputError(message), code_(code) {}

  /// Makes the error from the present value of `errno`. `action` is "read" or "written".
  static FileError last(const std::filesystem::path& file, std::string_view action) {
    const std::error_code code(errno, std::generic_category());
    return {file.string() + ": cannot be " + std::string(action) + ": " + code.message(), code};
  }

  /// Returns the system's reason, such as `std::errc::no_such_file_or_directory`.
  [[nodiscard]] std::error_code code() const { return code_; }

 private:
  std::error_code code_;
};

/// The output exists, and is not to be overwritten.
class OutputExistsError : public CheckError {
 public:
  using CheckError::CheckError;
};

}  // namespace nwbstim
