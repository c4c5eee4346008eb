#pragma once

#include <optional>

#include "compare/noise.hpp"
#include "compare/settling.hpp"
#include "compare/stretch.hpp"

/// The one test of whether a residual still holds stimulus. It follows the multiscale test of
/// Frick, Munk and Sieling (2014): every window of 1, 2, 4, … samples has to pass. A window passes
/// if its mean is within the tolerance, and also its contrast with the window before it.
namespace nwbstim::comparison {

/// The first stretch in which the residual exceeds its tolerance, if there is one. Windows that
/// begin before sample `from` are not tested.
std::optional<Stretch> first_failure(std::span<const double> residual, const Settling& settling,
                                     const Thresholds& thresholds, std::size_t from = 0);

}  // namespace nwbstim::comparison
