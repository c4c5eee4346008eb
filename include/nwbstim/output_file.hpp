#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

namespace nwbstim {

/// A file that appears whole or not at all. It is written beside its target, synced and renamed.
/// Writers of one target take turns, in one process or several, and what a killed one left is
/// cleared by the next. A target that is a symbolic link stays one.
class OutputFile {
 public:
  /// Throws CheckError if `target` exists and is not to be overwritten, or is open for writing in
  /// another program, and InputError if it cannot be written.
  OutputFile(const std::filesystem::path& target, bool overwrite);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Without `commit`, the target stays as it was.
  ~OutputFile();

  /// Where the content is until `commit`, for a library that opens files by name.
  [[nodiscard]] const std::filesystem::path& temporary_path() const;
  /// Appends, through a buffer.
  void write(std::string_view bytes);
  /// Appends a whole file.
  void copy_from(const std::filesystem::path& source);
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Removes the temporary files of every OutputFile. It is safe in a signal handler.
void discard_unfinished_outputs() noexcept;

}  // namespace nwbstim
