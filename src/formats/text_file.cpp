#include "formats/text_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <nwbstim/file_error.hpp>
#include <optional>

#include "io/files.hpp"
#include "support/strings.hpp"
#include "support/utf8.hpp"

namespace nwbstim {
namespace {

using namespace std::string_view_literals;

std::size_t line_at_end(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count(text, '\n')) + 1;
}

struct Encoding {
  std::string_view name;
  std::size_t unit_bytes;
  bool is_big_endian = false;
};

constexpr Encoding windows_1252{"WINDOWS-1252", 1};

/// Takes one character off the start of `bytes`. Nothing if they do not start with one.
std::optional<char32_t> take_code_point(std::string_view& bytes, const Encoding& encoding) {
  constexpr char32_t invalid = 0x110000;  // the first number beyond Unicode
  const auto take_unit = [&] {
    if (bytes.size() < encoding.unit_bytes) {
      return invalid;
    }
    char32_t unit = 0;
    for (std::size_t i = 0; i < encoding.unit_bytes; ++i) {
      unit = unit << 8 | byte_at(bytes, encoding.is_big_endian ? i : encoding.unit_bytes - 1 - i);
    }
    bytes.remove_prefix(encoding.unit_bytes);
    return unit;
  };
  char32_t code = take_unit();
  if (encoding.unit_bytes == 1 && code >= 0x80 && code < 0xA0) {
    // Only here does Windows-1252 differ from Unicode. A space marks a byte that has no meaning.
    code = U"€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ"[code - 0x80];
    return code == U' ' ? std::nullopt : std::optional(code);
  }
  if (encoding.unit_bytes == 2 && code >= 0xD800 && code < 0xDC00) {  // a pair of surrogates
    const char32_t low = take_unit();
    code = low >= 0xDC00 && low < 0xE000 ? 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00)
                                         : invalid;
  }
  return code >= invalid || (code >= 0xD800 && code < 0xE000) ? std::nullopt : std::optional(code);
}

std::string to_utf8(std::string_view bytes, const Encoding& encoding, std::string_view source) {
  std::string text;
  text.reserve(bytes.size() / encoding.unit_bytes);
  while (!bytes.empty()) {
    const auto code = take_code_point(bytes, encoding);
    if (!code) {
      throw InputError(fmt::format("{}:{}: this is neither UTF-8 nor {} text; save it as UTF-8",
                                   source, line_at_end(text), encoding.name));
    }
    append_utf8(text, *code);
  }
  return text;
}

/// From the byte-order mark, or from the zero bytes that ASCII has in UTF-16.
std::optional<Encoding> wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) {
    return Encoding{"UTF-32LE", 4};
  }
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return Encoding{"UTF-32BE", 4, true};
  }
  const auto ascii_at = [&](std::size_t i) {
    return bytes.size() >= 4 && bytes[i] != 0 && bytes[1 - i] == 0 && bytes[3 - i] == 0;
  };
  if (bytes.starts_with("\xFF\xFE") || ascii_at(0)) {
    return Encoding{"UTF-16LE", 2};
  }
  if (bytes.starts_with("\xFE\xFF") || ascii_at(1)) {
    return Encoding{"UTF-16BE", 2, true};
  }
  return std::nullopt;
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
  const io::InputStream file = io::open_input(path);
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
  if (const auto encoding = wide_encoding(bytes)) {
    bytes = to_utf8(bytes, *encoding, source);
  } else if (!is_utf8(bytes)) {
    bytes = to_utf8(bytes, windows_1252, source);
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
