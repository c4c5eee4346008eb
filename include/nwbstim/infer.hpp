#pragma once

#include <nwbstim/compare.hpp>

/// \file
/// Recovers components from samples.

namespace nwbstim {

/// The components that were recovered from one sweep, and how well they describe it.
struct Inference {
  Stimulus stimulus{};
  Fit fit{};
  /// The share of the recorded samples that no formula fits, and that are kept as `sampled`.
  double sampled_fraction = 0;
};

/// Recovers the description that the experimenter would have written, in the unit of the trace. A
/// stretch that no formula fits is kept as a `sampled` component, so a poor fit does not throw:
/// look at `fit` and `sampled_fraction`. It passes on what the trace throws when it is read.
Inference infer(const Trace& trace);

/// Does the same for the sweeps of one protocol, and returns them in the given order. Those that
/// fit one pattern get the same components with the same names, even where a step is zero. Measured
/// sweeps share their times exactly. Each component gets its role, where that is clear. If a sweep
/// cannot be read, this throws its error.
std::vector<Inference> infer_family(const std::vector<Trace>& sweeps);

}  // namespace nwbstim
