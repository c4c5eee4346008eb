#include "formats/text_file.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <memory>
#include <nwbstim/file_error.hpp>

#include "support/strings.hpp"
#include "support/utf8.hpp"

namespace nwbstim {
namespace {

using namespace std::string_view_literals;

std::size_t line_at_end(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count(text, '\n')) + 1;
}

std::string to_utf8(std::string bytes, const char* encoding, std::string_view source) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(
        fmt::format("{}: this system cannot decode {}; save it as UTF-8", source, encoding));
  }
  std::string text(bytes.size() * 3, '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  if (in_left != 0) {
    throw InputError(fmt::format("{}:{}: this is neither UTF-8 nor {} text; save it as UTF-8",
                                 source, line_at_end(text), encoding));
  }
  return text;
}

/// From the byte-order mark, or from the zero bytes that ASCII has in UTF-16.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) {
    return "UTF-32LE";
  }
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return "UTF-32BE";
  }
  const auto ascii_at = [&](std::size_t i) {
    return bytes.size() >= 4 && bytes[i] != 0 && bytes[1 - i] == 0 && bytes[3 - i] == 0;
  };
  if (bytes.starts_with("\xFF\xFE") || ascii_at(0)) {
    return "UTF-16LE";
  }
  return bytes.starts_with("\xFE\xFF") || ascii_at(1) ? "UTF-16BE" : nullptr;
}

/// Empties the lines of a Markdown fence around the whole text, so that the others keep their
/// numbers.
void remove_fence(std::string& text) {
  const std::size_t open = text.find_first_not_of(" \t\n");
  const std::string fence = text.substr(std::min(open, text.size()), 3);
  if (fence != "```" && fence != "~~~") {
    return;
  }
  text.erase(open, text.find('\n', open) - open);
  const std::size_t last_line = text.rfind('\n', text.find_last_not_of(" \t\n")) + 1;
  const std::string_view close = trim(std::string_view(text).substr(last_line));
  if (close.starts_with(fence) && close.find_first_not_of(fence) == std::string_view::npos) {
    text.resize(last_line);
  }
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             &std::fclose);
  if (!file) {
    throw FileError::last(path, "read");
  }
  std::string bytes;
  std::array<char, 65536> block{};
  while (const std::size_t n = std::fread(block.data(), 1, block.size(), file.get())) {
    if (bytes.size() + n > max_bytes) {
      throw InputError(
          fmt::format("{}: is larger than the limit of {} MiB", path.string(), max_bytes >> 20));
    }
    bytes.append(block.data(), n);
  }
  if (std::ferror(file.get()) != 0) {
    throw FileError::last(path, "read");
  }
  return bytes;
}

std::string decode_text(std::string bytes, std::string_view source) {
  if (bytes.starts_with("\x89HDF") || bytes.starts_with("\x1F\x8B") ||
      bytes.starts_with("PK\x03\x04")) {
    throw InputError(
        fmt::format("{}: is {}, where text is expected", source,
                    bytes[1] == 'H' ? "an HDF5 file" : "a compressed file or a spreadsheet"));
  }
  if (const char* encoding = wide_encoding(bytes)) {
    bytes = to_utf8(std::move(bytes), encoding, source);
  } else if (!is_utf8(bytes)) {
    bytes = to_utf8(std::move(bytes), "WINDOWS-1252", source);
  }
  while (bytes.starts_with("\uFEFF")) {
    bytes.erase(0, 3);
  }
  if (bytes.ends_with('\x1A')) {  // the end-of-file mark of DOS
    bytes.pop_back();
  }
  replace_all(bytes, "\r\n", "\n");
  std::ranges::replace(bytes, '\r', '\n');
  if (const auto zero = bytes.find('\0'); zero != std::string::npos) {
    throw InputError(fmt::format("{}:{}: holds binary data, where text is expected", source,
                                 line_at_end(std::string_view(bytes).substr(0, zero))));
  }
  remove_fence(bytes);
  return bytes;
}

}  // namespace nwbstim
