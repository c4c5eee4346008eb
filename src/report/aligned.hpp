#pragma once

#include <string>
#include <vector>

namespace nwbstim {

/// Lines whose cells are padded to line up.
std::string aligned(const std::vector<std::vector<std::string>>& rows);

}  // namespace nwbstim
