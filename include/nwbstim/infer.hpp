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

/// The same for the sweeps of one protocol, in the order in which they were given. Those that fit
/// one pattern get the same components with the same names, even where a step is zero. Measured
/// sweeps share their times exactly. Each component gets its role, where that is clear.
std::vector<Inference> infer_family(const std::vector<Trace>& sweeps);

}  // namespace nwbstim
