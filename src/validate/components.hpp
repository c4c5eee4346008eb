#pragma once

#include "validate/outline.hpp"

namespace nwbstim {

/// Checks every stored component, and the sum of each series' components against its samples.
std::vector<SeriesFit> check_components(const std::filesystem::path& path, const h5::File& file,
                                        const TypeCatalog& types, const Outline& outline,
                                        Findings& findings);

}  // namespace nwbstim
