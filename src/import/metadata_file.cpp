// Reads the metadata of an import, which has the sections of a protocol and nothing else.
#include <nwbstim/abf.hpp>

#include "protocol/metadata.hpp"

namespace nwbstim {

Metadata read_metadata(const std::filesystem::path& path) {
  std::vector<std::string> sections;
  for (const auto& section : metadata_keys()) {
    sections.push_back(section.first);
  }
  Metadata metadata;
  ValueReader values{path.string()};
  for (const DocumentNode& document : read_documents(path)) {
    const auto found = values.entries(document, sections, "", "section of metadata");
    for (std::size_t i = 0; i < sections.size(); ++i) {
      if (found[i] != nullptr) {
        read_metadata(values, *found[i], sections[i], metadata, sections[i]);
      }
    }
  }
  if (metadata.empty()) {
    throw InputError(path.string() + ": has no session, subject, device or electrode");
  }
  return metadata;
}

}  // namespace nwbstim
