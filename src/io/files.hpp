#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <utility>

/// Finding and reading files, where standard C++ cannot. `posix/` and `windows/` implement it.
namespace nwbstim::io {

struct FileStatus {
  /// The device, and the number of the file on it: the same through every link to the file.
  std::pair<std::uint64_t, std::uint64_t> identity;
  std::uint64_t size = 0;
  std::pair<std::int64_t, std::int64_t> modified;  ///< in units of the system's own
  bool is_folder = false;
  bool is_regular = false;
};

/// Follows symbolic links. Nothing if there is no such file.
std::optional<FileStatus> status_of(const std::filesystem::path& path);

struct CloseStream {
  void operator()(std::FILE* stream) const { std::fclose(stream); }
};
using InputStream = std::unique_ptr<std::FILE, CloseStream>;

/// Opens a file for its bytes as they are. If that fails, the result is null and `errno` says why.
InputStream open_input(const std::filesystem::path& path);

/// Whether all of `bytes` could be filled. Several threads may read one stream in this way, but it
/// does not mix with `fread`.
bool read_at(std::FILE* stream, std::uint64_t offset, std::span<char> bytes);

/// Whether a program that has the file open for writing may be the reason that it cannot be read.
/// That happens only on Windows, where locks bind everyone.
bool writer_blocks_reading(const std::filesystem::path& path);

}  // namespace nwbstim::io
