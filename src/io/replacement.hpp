#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string_view>

/// The steps by which OutputFile replaces a file. `posix/` and `windows/` implement them. They
/// throw std::system_error where the system refuses.
namespace nwbstim::io {

/// Another program has the file open for writing.
struct OpenForWriting {};
/// Another program has the file open, and the system does not replace an open file.
struct OpenElsewhere {};

/// The absolute path of the file that a chain of symbolic links ends at.
std::filesystem::path through_links(const std::filesystem::path& path);

/// Whether the file is marked as not to be written, whoever asks, or this user may not write it.
bool is_read_only(const std::filesystem::path& path);

/// The turn of one writer, among all threads and processes that name the same lock file. The lock
/// file goes when the turn ends, and a process that is killed loses its turn.
class Turn {
 public:
  /// Waits for as long as another has the turn.
  explicit Turn(const std::filesystem::path& lock_file);
  ~Turn();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// A file that is open for reading, and that HDF5 cannot open for writing meanwhile.
class OldFile {
 public:
  /// Throws OpenForWriting.
  explicit OldFile(const std::filesystem::path& path);
  ~OldFile();

  /// Returns the number of bytes, which is 0 at the end of the file.
  std::size_t read(std::span<char> bytes);

 private:
  friend class NewFile;
  struct State;
  std::unique_ptr<State> state_;
};

/// A file that is being written. HDF5 can open it by its name meanwhile.
class NewFile {
 public:
  /// Removes what has that name. If it is to take the place of the file `replaced`, which is else
  /// empty, it is open to no more users than that is.
  NewFile(const std::filesystem::path& path, const std::filesystem::path& replaced);
  ~NewFile();

  void write(std::string_view bytes);
  /// Has the system copy, or only share blocks, as far as it can. `source` then reads the rest.
  void copy_in_kernel(OldFile& source);
  /// Takes over the permissions, owner and attributes of the file that it replaces, where it may.
  void take_attributes();
  /// Returns once the content is on the disk.
  void sync();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Renames `from` to `to` in one step. This process must have closed `from`, and `old` is its last
/// hold on `to`, if any. Throws OpenElsewhere.
void rename_over(const std::filesystem::path& from, const std::filesystem::path& to,
                 std::unique_ptr<OldFile> old);

/// Removes a file that this process may still have open. It is safe in a signal handler.
void remove_unfinished(const std::filesystem::path::value_type* path) noexcept;

}  // namespace nwbstim::io
