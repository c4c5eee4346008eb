#pragma once

#include "infer/terms/recording.hpp"
#include "infer/waves/decomposition.hpp"

namespace nwbstim::inference {

/// The shortest description of an decomposition that gives the samples of an ideal waveform.
std::optional<Inference> describe_exactly(const Recording& recording, const Tolerance& tolerance,
                                          Decomposition decomposition);

}  // namespace nwbstim::inference
