#pragma once

#include <nwbstim/compare.hpp>

namespace nwbstim {

/// A fit as a JSON object, the same for every command.
std::string fit_json(const Fit& fit);

}  // namespace nwbstim
