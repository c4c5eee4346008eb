#pragma once

#include "infer/reading/recording.hpp"
#include "infer/waves/outline.hpp"

namespace nwbstim::inference {

/// The shortest description of an outline that gives the samples of an ideal waveform.
std::optional<Inference> describe_outline(const Recording& recording, const Tolerance& tolerance,
                                          Outline outline);

}  // namespace nwbstim::inference
