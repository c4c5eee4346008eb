#include "io/files.hpp"

#include <sys/stat.h>
#include <unistd.h>

namespace nwbstim::io {

std::optional<FileStatus> status_of(const std::filesystem::path& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) {
    return std::nullopt;
  }
  return FileStatus{.identity = {status.st_dev, status.st_ino},
                    .size = static_cast<std::uint64_t>(status.st_size),
                    .modified = {status.st_mtim.tv_sec, status.st_mtim.tv_nsec},
                    .is_folder = S_ISDIR(status.st_mode),
                    .is_regular = S_ISREG(status.st_mode)};
}

InputStream open_input(const std::filesystem::path& path) {
  return InputStream(std::fopen(path.c_str(), "rbe"));
}

bool read_at(std::FILE* stream, std::uint64_t offset, std::span<char> bytes) {
  return pread(fileno(stream), bytes.data(), bytes.size(), static_cast<off_t>(offset)) ==
         std::ssize(bytes);
}

bool writer_blocks_reading(const std::filesystem::path& /*path*/) { return false; }

}  // namespace nwbstim::io
