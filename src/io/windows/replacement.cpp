#include "io/replacement.hpp"

#include <atomic>
#include <vector>

#include "io/windows/handle.hpp"

namespace nwbstim::io {
namespace {

/// Virus scanners and the search index open each new file for a moment, and so keep it from being
/// renamed or removed. A file that is refused for longer than this is really in use.
constexpr DWORD patience_milliseconds = 2000;
/// The pause between attempts, since Windows cannot wait for a file to be closed.
constexpr DWORD pause_milliseconds = 10;
/// The C library has no more file descriptors than this.
constexpr int most_descriptors = 2048;

/// Set once a file has been closed under its writer. What that goes on to write cannot be trusted.
std::atomic<bool> has_cut_off_writer = false;

/// Windows gives either error for a file that is open elsewhere, or about to be removed.
bool may_be_in_use() {
  return GetLastError() == ERROR_SHARING_VIOLATION || GetLastError() == ERROR_ACCESS_DENIED;
}

template <class Attempt>
bool patiently(const Attempt& attempt) {
  for (DWORD waited = 0; !attempt(); waited += pause_milliseconds) {
    if (!may_be_in_use() || waited >= patience_milliseconds) {
      return false;
    }
    Sleep(pause_milliseconds);
  }
  return true;
}

/// What cannot be copied, as on a drive without permissions, is no reason to lose the edit.
void copy_security(const std::filesystem::path& from, const std::filesystem::path& to,
                   SECURITY_INFORMATION part) {
  DWORD size = 0;
  GetFileSecurityW(from.c_str(), part, nullptr, 0, &size);
  if (std::vector<std::byte> security(size);
      size > 0 && GetFileSecurityW(from.c_str(), part, security.data(), size, &size)) {
    SetFileSecurityW(to.c_str(), part, security.data());
  }
}

/// HDF5 opens files through the C library, in a way that keeps them from being removed.
void close_descriptors_of(const wchar_t* path) {
  const Handle file(open_existing(path, FILE_READ_ATTRIBUTES, share_all));
  BY_HANDLE_FILE_INFORMATION wanted{};
  if (!GetFileInformationByHandle(file, &wanted)) {
    return;
  }
  for (int descriptor = 0; descriptor < most_descriptors; ++descriptor) {
    const HANDLE handle = handle_of(descriptor);
    if (BY_HANDLE_FILE_INFORMATION info{};
        GetFileType(handle) == FILE_TYPE_DISK && GetFileInformationByHandle(handle, &info) &&
        info.dwVolumeSerialNumber == wanted.dwVolumeSerialNumber &&
        info.nFileIndexHigh == wanted.nFileIndexHigh &&
        info.nFileIndexLow == wanted.nFileIndexLow) {
      has_cut_off_writer = true;
      _close(descriptor);
    }
  }
}

}  // namespace

// MinGW's std::filesystem knows no links, and its `absolute` breaks the path of a network share.
std::filesystem::path through_links(const std::filesystem::path& path) {
  const DWORD attributes = GetFileAttributesW(path.c_str());
  Handle linked;
  if (attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0) {
    require_call(linked.reset(open_existing(path.c_str(), FILE_READ_ATTRIBUTES, share_all)));
  }
  const std::wstring end = text_from([&](wchar_t* text, DWORD size) {
    return linked != nullptr ? GetFinalPathNameByHandleW(linked, text, size, 0)
                             : GetFullPathNameW(path.c_str(), size, text, nullptr);
  });
  require_call(!end.empty());
  return end;
}

bool is_read_only(const std::filesystem::path& path) {
  const DWORD attributes = GetFileAttributesW(path.c_str());
  require_call(attributes != INVALID_FILE_ATTRIBUTES);
  if ((attributes & FILE_ATTRIBUTE_READONLY) != 0) {
    return true;
  }
  const Handle file(open_existing(path.c_str(), FILE_WRITE_DATA, share_all));
  return file == nullptr && GetLastError() == ERROR_ACCESS_DENIED;
}

struct Turn::State {
  Handle lock;
};

// Whoever has the lock file open has the turn. Windows removes it however the process ends.
Turn::Turn(const std::filesystem::path& lock_file) : state_(std::make_unique<State>()) {
  const auto open_alone = [&] {
    return state_->lock.reset(CreateFileW(lock_file.c_str(), GENERIC_WRITE, 0, nullptr, OPEN_ALWAYS,
                                          FILE_FLAG_DELETE_ON_CLOSE, nullptr));
  };
  require_call(patiently([&] {
    while (!open_alone() && GetLastError() == ERROR_SHARING_VIOLATION) {
      Sleep(pause_milliseconds);
    }
    return state_->lock != nullptr;
  }));
}

Turn::~Turn() = default;

struct OldFile::State {
  Handle file;
};

OldFile::OldFile(const std::filesystem::path& path) : state_(std::make_unique<State>()) {
  const bool opened =
      state_->file.reset(open_existing(path.c_str(), GENERIC_READ, share_all & ~FILE_SHARE_WRITE));
  if (!opened && GetLastError() == ERROR_SHARING_VIOLATION) {
    throw OpenForWriting();
  }
  require_call(opened);
}

OldFile::~OldFile() = default;

std::size_t OldFile::read(std::span<char> bytes) {
  DWORD n = 0;
  require_call(ReadFile(state_->file, bytes.data(), next_portion(bytes.size()), &n, nullptr));
  return n;
}

struct NewFile::State {
  Handle file;
  std::filesystem::path path;
  std::filesystem::path replaced;
};

NewFile::NewFile(const std::filesystem::path& path, const std::filesystem::path& replaced)
    : state_(std::make_unique<State>()) {
  state_->path = path;
  state_->replaced = replaced;
  require_call(patiently([&] {
    return (DeleteFileW(path.c_str()) || GetLastError() == ERROR_FILE_NOT_FOUND) &&
           state_->file.reset(CreateFileW(path.c_str(), GENERIC_WRITE, share_all, nullptr,
                                          CREATE_NEW, FILE_ATTRIBUTE_NORMAL, nullptr));
  }));
  if (!replaced.empty()) {
    copy_security(replaced, path, DACL_SECURITY_INFORMATION);
  }
}

NewFile::~NewFile() = default;

void NewFile::write(std::string_view bytes) { require_call(write_fully(state_->file, bytes)); }

void NewFile::copy_in_kernel(OldFile& /*source*/) {}

void NewFile::take_attributes() {
  const auto& [file, path, replaced] = *state_;
  copy_security(replaced, path, GROUP_SECURITY_INFORMATION);
  copy_security(replaced, path, OWNER_SECURITY_INFORMATION);
  if (WIN32_FILE_ATTRIBUTE_DATA old{};
      GetFileAttributesExW(replaced.c_str(), GetFileExInfoStandard, &old)) {
    constexpr DWORD kept =
        FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_SYSTEM | FILE_ATTRIBUTE_NOT_CONTENT_INDEXED;
    SetFileTime(file, &old.ftCreationTime, nullptr, nullptr);
    SetFileAttributesW(path.c_str(), (old.dwFileAttributes & kept) | FILE_ATTRIBUTE_ARCHIVE);
  }
}

void NewFile::sync() { require_call(FlushFileBuffers(state_->file)); }

// ReplaceFile would keep more of the old file's properties. But it renames twice, and a process
// that is killed in between leaves no file of that name.
void rename_over(const std::filesystem::path& from, const std::filesystem::path& to,
                 std::unique_ptr<OldFile> old) {
  if (has_cut_off_writer) {
    throw std::system_error(std::make_error_code(std::errc::operation_canceled));
  }
  const auto last_written = [&] {
    WIN32_FILE_ATTRIBUTE_DATA data{};
    GetFileAttributesExW(to.c_str(), GetFileExInfoStandard, &data);
    return std::pair(data.ftLastWriteTime.dwHighDateTime, data.ftLastWriteTime.dwLowDateTime);
  };
  const auto before = last_written();
  old.reset();
  const bool renamed = patiently([&] {
    if (last_written() != before) {
      throw OpenElsewhere();  // and that program has written to it while this one waited
    }
    return MoveFileExW(from.c_str(), to.c_str(),
                       MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH);
  });
  if (!renamed) {
    const DWORD cause = GetLastError();
    if (const Handle alone(open_existing(to.c_str(), GENERIC_READ, 0));
        alone == nullptr && GetLastError() == ERROR_SHARING_VIOLATION) {
      throw OpenElsewhere();
    }
    throw std::system_error(static_cast<int>(cause), std::system_category());
  }
}

void remove_unfinished(const wchar_t* path) noexcept {
  if (!DeleteFileW(path) && GetLastError() == ERROR_SHARING_VIOLATION) {
    close_descriptors_of(path);
    DeleteFileW(path);
  }
}

}  // namespace nwbstim::io
