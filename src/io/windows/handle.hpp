#pragma once

#include <io.h>
#include <windows.h>

#include <algorithm>
#include <cstdio>
#include <string>
#include <string_view>
#include <system_error>

/// What the files of this folder share.
namespace nwbstim::io {

/// A handle that closes itself.
class Handle {
 public:
  explicit Handle(HANDLE handle = nullptr) { reset(handle); }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { reset(nullptr); }
  /// Returns whether the new handle is valid, and leaves the last error as it is.
  bool reset(HANDLE handle) {
    if (handle_ != nullptr) {
      const DWORD error = GetLastError();
      CloseHandle(handle_);
      SetLastError(error);
    }
    handle_ = handle == INVALID_HANDLE_VALUE ? nullptr : handle;
    return handle_ != nullptr;
  }
  operator HANDLE() const { return handle_; }

 private:
  HANDLE handle_ = nullptr;
};

constexpr DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

/// The size of one read or write must fit in 32 bits, and a network drive may refuse far less.
constexpr std::size_t most_bytes_at_once = 1 << 24;

inline DWORD next_portion(std::size_t bytes) {
  return static_cast<DWORD>(std::min(bytes, most_bytes_at_once));
}

/// `sharing` is what others may do with the file meanwhile. The call fails if one does more
/// already.
inline HANDLE open_existing(const wchar_t* path, DWORD access, DWORD sharing) {
  return CreateFileW(path, access, sharing, nullptr, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS,
                     nullptr);
}

inline HANDLE handle_of(int descriptor) {
  return reinterpret_cast<HANDLE>(_get_osfhandle(descriptor));
}

/// Throws the last error, unless the call has worked.
inline void require_call(bool worked) {
  if (!worked) {
    throw std::system_error(static_cast<int>(GetLastError()), std::system_category());
  }
}

/// If it returns false, the last error says why.
inline bool write_fully(HANDLE file, std::string_view bytes) {
  for (DWORD written = 0; !bytes.empty(); bytes.remove_prefix(written)) {
    if (!WriteFile(file, bytes.data(), next_portion(bytes.size()), &written, nullptr)) {
      return false;
    }
  }
  return true;
}

/// The text that `get(buffer, size)` gives, which is empty if that fails.
template <class Get>
std::wstring text_from(const Get& get) {
  constexpr DWORD longest = 32'768;  // of a path or a variable of the environment
  std::wstring text(longest, L'\0');
  text.resize(std::min<DWORD>(get(text.data(), longest), longest));
  return text;
}

/// These convert between UTF-8 and UTF-16. What is not valid becomes U+FFFD.
std::wstring widen(std::string_view text);
std::string narrow(std::wstring_view text);

/// Has a crash call `on_crash` with its code, in place of showing a dialog. That must not return.
void handle_crashes(void (*on_crash)(DWORD code));

}  // namespace nwbstim::io
