#pragma once

#include "compare/statistics.hpp"

namespace nwbstim::comparison {

/// The share of an edge's height that may arrive slowly, as in a clamp that settles.
inline constexpr double most_creep = 0.12;
/// The share that may still be missing at the end of the plateau. It has to be well below the 10%
/// by which a wrong amplitude is off.
inline constexpr double most_lasting_creep = 0.03;

/// How far a measured trace may stray from a description while its edges settle, sample by sample.
struct Settling {
  /// `rise` is the trace's rise time in samples.
  Settling(std::span<const double> described, double rise);

  /// The edges themselves, with overshoot and ringing. It fades within a few rise times.
  Column edge;
  /// How far the level may be off through creep. It fades over the plateau.
  Column creep;
  /// How much creep may have happened since the first sample. Creep is gradual, so the residual may
  /// change between two samples by no more than this does, and a small pulse still stands out.
  Column cumulative_creep;
};

}  // namespace nwbstim::comparison
