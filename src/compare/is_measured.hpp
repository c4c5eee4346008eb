#pragma once

#include "compare/tolerance.hpp"

namespace nwbstim::comparison {

/// Whether the samples came through an amplifier and a converter, and not from a formula. Only
/// such a trace may differ from its description. The samples must be finite.
bool is_measured(std::span<const double> samples, double interval, const Tolerance& tolerance);

}  // namespace nwbstim::comparison
