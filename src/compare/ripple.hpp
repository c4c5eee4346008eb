#pragma once

#include <cstdint>

#include "compare/artefacts.hpp"

namespace nwbstim::comparison {

/// Which samples share a level. A plateau goes on across a spike, and the spike has its own stairs.
struct StairNumbers {
  /// `bridged` is the staircase of the trace without its artefacts, and `whole` that with them.
  StairNumbers(const Staircase& bridged, const Staircase& whole,
               const std::vector<Artefact>& artefacts);

  std::vector<std::uint32_t> of_sample;
  std::vector<LineFit> places;  ///< the number, mean and spread of each stair's samples
};

/// Hum and other oscillations that go on throughout the sweep, sample by sample, or nothing. They
/// are the peaks in the spectrum of what the stairs leave, and may wander in frequency and size.
/// Those that are small beside the noise or the `floor` of the tolerance are left alone.
Column find_ripple(std::span<const double> values, const StairNumbers& stairs, double floor,
                   double interval);

/// A sine that is slower than hum and is nearly all there is in the sweep, or nothing. It is
/// stimulus, although it goes on throughout the sweep as noise does.
Column find_slow_sine(std::span<const double> values, double interval);

}  // namespace nwbstim::comparison
