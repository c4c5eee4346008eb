#pragma once

#include <nwbstim/compare.hpp>

namespace nwbstim {

struct Inference {
  Stimulus stimulus{};
  Fit fit{};
  /// The share of the recorded samples that no formula fits, and that are kept as `sampled`.
  double sampled_fraction = 0;
};

/// Recovers the description that the experimenter would have written.
Inference infer(const Trace& trace);

}  // namespace nwbstim
