#pragma once

#include <nwbstim/protocol.hpp>

/// \file
/// Reads the logs of Stytra, a program that shows visual stimuli.

namespace nwbstim {

/// The protocol that a Stytra log describes.
struct Imported {
  Protocol protocol{};
  /// What the log left unsaid, and what was made of that.
  std::vector<std::string> notes{};
};

/// Reads the visual protocol in a Stytra `*_metadata.json`. Each stimulus keeps its whole log entry
/// in `source_parameters`, and the protocol keeps the rest of the file in `source_metadata`. Throws
/// InputError if the file cannot be read, is no such log, or has an entry that is wrong.
Imported import_stytra(const std::filesystem::path& path);

/// Does the same for the bytes of such a file. `source` names it in errors.
Imported parse_stytra(std::string bytes, const std::string& source);

}  // namespace nwbstim
