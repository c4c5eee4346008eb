#pragma once

#include <array>

namespace nwbstim {

/// In the order of `Verdict`.
inline constexpr std::array verdict_names{"exact", "within_noise", "mismatch"};

}  // namespace nwbstim
