#pragma once

#include "infer/terms/recording.hpp"
#include "infer/waves/decomposition.hpp"

namespace nwbstim::inference {

/// A description that gives the samples of an ideal waveform.
struct ExactDescription {
  Inference inference;
  double length = 0;  ///< its `description_length`
};

/// The shortest such description that is found for a decomposition of the waveform.
std::optional<ExactDescription> describe_exactly(const Recording& recording,
                                                 const Tolerance& tolerance,
                                                 Decomposition decomposition);

}  // namespace nwbstim::inference
