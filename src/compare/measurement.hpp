#pragma once

#include "compare/artefacts.hpp"

namespace nwbstim::comparison {

/// A measured trace, taken apart into the stimulus and what the rig and the cell added to it. No
/// description enters this, so a wrong one cannot raise the estimate of the noise. Its span and its
/// edges do widen the tolerance (examination.cpp).
struct Measurement {
  Column values;        ///< without interference, and with the artefacts bridged
  Column interference;  ///< ripple and a steady drift; empty if there is neither
  std::vector<Artefact> artefacts;
  Noise noise;
  double span = 0;  ///< between the lowest and the highest level
  double rise = 1;  ///< the rise time of its edges, in samples

  [[nodiscard]] Thresholds thresholds() const { return {noise, span}; }
};

/// The samples must be finite, and `interval` seconds apart.
Measurement measure(std::span<const double> samples, double interval);

}  // namespace nwbstim::comparison
