#pragma once

#include <map>
#include <nwbstim/component.hpp>

#include "formats/document.hpp"

namespace nwbstim {

/// The stimulus that one entry of a Stytra log describes. `name_counts` keeps the names apart.
Component import_stytra_entry(const DocumentNode& entry, std::map<std::string, int>& name_counts,
                              std::vector<std::string>& notes);

}  // namespace nwbstim
