#pragma once

#include <nwbstim/protocol.hpp>

#include "protocol/value_reader.hpp"

namespace nwbstim {

/// The keys of each section of a protocol's metadata.
const std::map<std::string, std::vector<std::string>>& metadata_keys();

/// Adds a section of one document, under the name `stored_as`. A key that another document gave
/// differently is an error.
void read_metadata(ValueReader& values, const DocumentNode& node, const std::string& section,
                   Metadata& metadata, const std::string& stored_as);

}  // namespace nwbstim
