#pragma once

#include "infer/reading/recording.hpp"
#include "infer/waves/wave.hpp"

namespace nwbstim::inference {

inline bool fits(const std::optional<Inference>& result) {
  return result && result->fit.verdict != Verdict::mismatch;
}

/// The best reading of a measured trace's pieces and waves that fits, or else the last one tried.
std::optional<Inference> describe_measured(const Recording& recording,
                                           const std::vector<Piece>& pieces, const Waves& waves,
                                           double sigma);

}  // namespace nwbstim::inference
