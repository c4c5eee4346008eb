#pragma once

#include "compare/peaks.hpp"

/// An artefact is a brief, pointed excursion that nobody commanded: an action potential as the
/// monitor picks it up, a capacitive transient, or a glitch. A pulse differs by its flat top.
namespace nwbstim::comparison {

struct Artefact : Stretch {
  double before = 0;       ///< the level that it leaves
  double after = 0;        ///< the level that it returns to
  double uncertainty = 0;  ///< of those levels, which on a ramp is about a stair
  double height = 0;
  std::size_t width = 0;  ///< samples, without its tail
};

/// The artefacts with their tails, in order. `values` are the `recorded` samples without their
/// ripple.
std::vector<Artefact> find_artefacts(std::span<const double> values,
                                     std::span<const double> recorded, const Staircase& stairs,
                                     const Noise& noise, const Thresholds& thresholds);

/// The values with each artefact replaced by the levels on its two sides, and by an edge if they
/// differ. `sigma` is the standard deviation of the noise.
Column bridged(std::span<const double> values, const std::vector<Artefact>& artefacts,
               double sigma);

/// Adds to the allowance for a residual that begins at sample `first`: all of the residual on the
/// spikes, and a part beside them. Neither the ends of a spike nor an edge under it are certain.
void allow_for_spikes(std::span<double> allowance, std::span<const double> residual,
                      std::size_t first, const std::vector<Artefact>& artefacts, double interval);

/// The values that lie in no artefact.
Column outside(std::span<const double> values, const std::vector<Artefact>& artefacts);

}  // namespace nwbstim::comparison
