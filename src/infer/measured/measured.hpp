#pragma once

#include "infer/reading/recording.hpp"

namespace nwbstim::inference {

/// A description of a measured trace, which it has to give to within its noise, if one is found.
std::optional<Inference> infer_measured(const Recording& recording);

}  // namespace nwbstim::inference
