#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

/// \file
/// Writes a file so that a failure or a crash never leaves half of it.

namespace nwbstim {

/// A file that appears whole or not at all. It is written beside its target, synced and renamed.
/// Writers of one target take turns, in one process or several, and what a killed one left is
/// cleared by the next. A target that is a symbolic link stays one.
class OutputFile {
 public:
  /// Starts a temporary file beside `target`. Throws OutputExistsError if `target` exists and is
  /// not to be overwritten, and CheckError if another program has it open for writing. Throws
  /// InputError if it is a URL or no regular file, and FileError if the system does not let it be
  /// written.
  OutputFile(const std::filesystem::path& target, bool overwrite);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Removes the temporary file. Without `commit`, the target stays as it was.
  ~OutputFile();

  /// Returns where the content is until `commit`, for a library that opens files by name.
  [[nodiscard]] const std::filesystem::path& temporary_path() const;
  /// Appends bytes through a buffer. Throws FileError if they cannot be written, as on a full disk.
  void write(std::string_view bytes);
  /// Appends a whole file. Throws FileError if it cannot be read or copied, and CheckError if
  /// another program has it open for writing.
  void copy_from(const std::filesystem::path& source);
  /// Puts the content on the disk, and gives it the target's name. Throws CheckError if another
  /// program has changed the target meanwhile, and FileError if the system refuses. In both cases
  /// the target stays as it is.
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Removes the temporary files of every OutputFile. It is safe in a signal handler.
void discard_unfinished_outputs() noexcept;

}  // namespace nwbstim
