#include <fcntl.h>

#include <nwbstim/program.hpp>
#include <nwbstim/text.hpp>
#include <nwbstim/url.hpp>

#include "io/files.hpp"
#include "io/process.hpp"
#include "io/windows/handle.hpp"
#include "support/strings.hpp"
// It needs <windows.h> before it.
#include <shellapi.h>

namespace nwbstim::io {

std::wstring widen(std::string_view text) {
  const auto size = static_cast<int>(text.size());
  std::wstring wide(text.size(), L'\0');
  wide.resize(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), size));
  return wide;
}

std::string narrow(std::wstring_view text) {
  std::string bytes(3 * text.size(), '\0');  // the most that a unit of UTF-16 takes in UTF-8
  bytes.resize(WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()),
                                   bytes.data(), static_cast<int>(bytes.size()), nullptr, nullptr));
  return bytes;
}

void call_before_ending(void (*on_stop)(), void (*on_crash)()) {
  static void (*tidy)() = nullptr;
  static void (*report)() = nullptr;
  tidy = on_stop;
  report = on_crash;
  // Ctrl-C, Ctrl-Break, and the closing of the console.
  const auto die_tidily = [](DWORD /*event*/) -> BOOL {
    tidy();
    exit_at_once(static_cast<int>(CONTROL_C_EXIT));
  };
  SetConsoleCtrlHandler(die_tidily, TRUE);
  handle_crashes([](DWORD /*code*/) { report(); });
}

void write_error_at_once(std::string_view bytes) {
  write_fully(GetStdHandle(STD_ERROR_HANDLE), bytes);
}

}  // namespace nwbstim::io

namespace nwbstim::program {
namespace {

std::string without_case(std::string_view name) {
  std::wstring wide = io::widen(name);
  CharLowerBuffW(wide.data(), static_cast<DWORD>(wide.size()));
  return io::narrow(wide);
}

/// `folder` is empty, or ends with a separator. Windows' own matching is not used, because it also
/// tries the short names of MS-DOS, by which `*.nwb` matches `cell.nwb_old`.
std::vector<std::string> names_matching(const std::string& folder, std::string_view wildcards) {
  std::string pattern = without_case(wildcards);
  replace_all(pattern, "[", "[[]");
  std::vector<std::string> names;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder.empty() ? "." : folder, error), end;
       !error && entry != end; entry.increment(error)) {
    std::string name = io::narrow(entry->path().filename().native());
    if ((!name.starts_with('.') || pattern.starts_with('.')) &&
        matches_glob(pattern, without_case(name))) {
      names.push_back(std::move(name));
    }
  }
  std::ranges::sort(names, natural_less);
  return names;
}

void add_matches(const std::string& path, std::vector<std::string>& matches) {
  constexpr std::string_view verbatim = R"(\\?\)";  // starts a path that Windows takes as it is
  const std::size_t wildcard =
      path.find_first_of("*?", path.starts_with(verbatim) ? verbatim.size() : 0);
  if (wildcard == std::string::npos) {
    if (io::status_of(path)) {
      matches.push_back(path);
    }
    return;
  }
  const std::size_t begin = path.find_last_of("/\\:", wildcard) + 1;
  const std::size_t end = std::min(path.find_first_of("/\\", wildcard), path.size());
  const std::string folder = path.substr(0, begin);
  for (const std::string& name : names_matching(folder, path.substr(begin, end - begin))) {
    if (name.find_first_of("*?") == std::string::npos) {  // a drive of another system allows them
      add_matches(folder + name + path.substr(end), matches);
    }
  }
}

}  // namespace

std::vector<std::string> arguments(int /*argc*/, char** /*argv*/) {
  int count = 0;
  wchar_t** const words = CommandLineToArgvW(GetCommandLineW(), &count);
  io::require_call(words != nullptr);
  std::vector<std::string> found;
  std::transform(words + 1, words + count, std::back_inserter(found), io::narrow);
  LocalFree(words);
  return found;
}

std::vector<std::string> expand_wildcards(const std::string& argument) {
  std::vector<std::string> matches;
  if (!is_url(argument) && !io::file_of_worker()) {
    add_matches(argument, matches);
  }
  return matches.empty() ? std::vector{argument} : matches;
}

void write(std::FILE* stream, std::string_view bytes) {
  if (!is_terminal(stream)) {
    _setmode(_fileno(stream), _O_BINARY);
    std::fwrite(bytes.data(), 1, bytes.size(), stream);
    if (stream == stderr) {
      std::fflush(stream);  // Windows buffers even this one
    }
    return;
  }
  // A console takes UTF-16 whatever its code page is.
  const std::wstring text = io::widen(bytes);
  DWORD written = 0;
  for (std::wstring_view rest = text; !rest.empty(); rest.remove_prefix(written)) {
    if (!WriteConsoleW(io::handle_of(_fileno(stream)), rest.data(), io::next_portion(rest.size()),
                       &written, nullptr)) {
      return;
    }
  }
}

bool is_terminal(std::FILE* stream) {
  DWORD mode = 0;
  return GetConsoleMode(io::handle_of(_fileno(stream)), &mode);
}

void erase_line(std::FILE* terminal) {
  if (CONSOLE_SCREEN_BUFFER_INFO screen{};
      GetConsoleScreenBufferInfo(io::handle_of(_fileno(terminal)), &screen)) {
    write(terminal, "\r" + std::string(screen.dwCursorPosition.X, ' ') + "\r");
  }
}

}  // namespace nwbstim::program
