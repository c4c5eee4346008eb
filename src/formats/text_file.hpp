#pragma once

#include <filesystem>
#include <string>
#include <string_view>

/// The one place where text files are read and decoded, for protocols and waveform tables alike.
namespace nwbstim {

/// Throws InputError, naming the cause, if the file cannot be read or is over `max_bytes`.
std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes);

/// UTF-8 with line feeds and no byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252 with
/// any line ends. A Markdown fence around the text is left out. `source` names the text in errors.
std::string decode_text(std::string bytes, std::string_view source);

}  // namespace nwbstim
