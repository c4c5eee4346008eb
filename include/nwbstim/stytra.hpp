#pragma once

#include <nwbstim/protocol.hpp>

namespace nwbstim {

struct Imported {
  Protocol protocol{};
  /// What the log left unsaid, and what was made of that.
  std::vector<std::string> notes{};
};

/// The visual protocol in a Stytra `*_metadata.json`. Each stimulus keeps its whole log entry in
/// `source_parameters`, and the protocol the rest of the file in `source_metadata`.
Imported import_stytra(const std::filesystem::path& path);

/// The same from the bytes of such a file. `source` names it in errors.
Imported parse_stytra(std::string bytes, const std::string& source);

}  // namespace nwbstim
