#pragma once

#include "infer/terms/recording.hpp"

namespace nwbstim::inference {

/// The simplest description that gives a measured trace to within its noise, if one is found.
std::optional<Inference> infer_measured(const Recording& recording, const Measurement& trace);

}  // namespace nwbstim::inference
