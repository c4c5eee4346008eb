#pragma once

#include "infer/terms/recording.hpp"

namespace nwbstim::inference {

/// A description of a command waveform, which it has to give exactly, if one is found.
std::optional<Inference> infer_ideal(const Recording& recording);

}  // namespace nwbstim::inference
