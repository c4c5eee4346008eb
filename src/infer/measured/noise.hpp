#pragma once

#include <cmath>
#include <span>

/// What sets a measured trace apart from a command waveform. NaN marks a sample that is left out.
namespace nwbstim::inference {

/// In seconds, how long a spike may hold a converter at its limit.
inline constexpr double longest_clipping = 4e-3;

/// Whether the samples never hold still, as those of any real amplifier. `interval` is in seconds.
bool is_restless(std::span<const double> values, double interval);

struct Noise {
  double sigma = 0;     ///< of one sample
  double long_run = 0;  ///< n times the variance of a mean of n samples; sigma² for white noise
  double wander = 0;    ///< how much a level changes in a sixteenth of the trace, or less
  double quietest = 0;  ///< sigma where it is least

  /// The standard error of a mean of `n` samples.
  [[nodiscard]] double error(double n) const {
    return std::sqrt(std::fmin(sigma * sigma, long_run / n));
  }
  /// A level may drift by this much without being stimulus.
  [[nodiscard]] double drift() const { return sigma + 4 * wander; }
};

/// Steps, ramps, a sine and artefacts in the samples barely change the result. Its wander is 0.
Noise estimate_noise(std::span<const double> values);

}  // namespace nwbstim::inference
