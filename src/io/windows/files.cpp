#include "io/files.hpp"

#include "io/windows/handle.hpp"

namespace nwbstim::io {
namespace {

std::uint64_t from_halves(DWORD high, DWORD low) { return std::uint64_t{high} << 32 | low; }

}  // namespace

std::optional<FileStatus> status_of(const std::filesystem::path& path) {
  const Handle file(open_existing(path.c_str(), FILE_READ_ATTRIBUTES, share_all));
  if (file == nullptr) {
    return std::nullopt;
  }
  BY_HANDLE_FILE_INFORMATION info{};
  const bool is_on_disk =
      GetFileType(file) == FILE_TYPE_DISK && GetFileInformationByHandle(file, &info);
  const bool is_folder = (info.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0;
  std::uint64_t number = from_halves(info.nFileIndexHigh, info.nFileIndexLow);
  // Some network drives do not number their files, which must not all count as the same one.
  if (number == 0 || number == ~std::uint64_t{0}) {
    number = hash_value(path);
  }
  return FileStatus{
      .identity = {info.dwVolumeSerialNumber, number},
      .size = from_halves(info.nFileSizeHigh, info.nFileSizeLow),
      .modified = {info.ftLastWriteTime.dwHighDateTime, info.ftLastWriteTime.dwLowDateTime},
      .is_folder = is_folder,
      .is_regular = is_on_disk && !is_folder};
}

InputStream open_input(const std::filesystem::path& path) {
  InputStream stream(_wfopen(path.c_str(), L"rb"));
  if (!stream && errno == EACCES && status_of(path).value_or(FileStatus{}).is_folder) {
    errno = EISDIR;
  }
  return stream;
}

bool read_at(std::FILE* stream, std::uint64_t offset, std::span<char> bytes) {
  for (DWORD n = 0; !bytes.empty(); offset += n, bytes = bytes.subspan(n)) {
    OVERLAPPED place{};
    place.Offset = static_cast<DWORD>(offset);
    place.OffsetHigh = static_cast<DWORD>(offset >> 32);
    const DWORD wanted = next_portion(bytes.size());
    if (!ReadFile(handle_of(_fileno(stream)), bytes.data(), wanted, &n, &place) || n == 0) {
      return false;
    }
  }
  return true;
}

bool writer_blocks_reading(const std::filesystem::path& path) {
  const Handle file(open_existing(path.c_str(), GENERIC_READ, share_all & ~FILE_SHARE_WRITE));
  return file == nullptr && GetLastError() == ERROR_SHARING_VIOLATION;
}

}  // namespace nwbstim::io
