#pragma once

#include "infer/measured/noise.hpp"
#include "infer/pieces/pieces.hpp"

namespace nwbstim::inference {

/// Mains hum and ripple: sines at 50 or 60 Hz, their first harmonics, or above 1 kHz, that are
/// steady through the whole recording. NaN marks a sample that is left out.
struct Interference {
  std::vector<double> values;  ///< one for each sample; empty if there is none
  double other_tone = 0;       ///< the largest amplitude of a steady sine at any other frequency

  double amplitude = 0;  ///< of the strongest

  /// No tone is perfectly steady. What that leaves is noise to all that follows.
  void add_to(Noise& noise) const;
  void subtract_from(std::span<double> samples) const;
};

/// `interval` is the time between samples, in seconds.
Interference find_interference(std::span<const double> values, double interval);

}  // namespace nwbstim::inference
