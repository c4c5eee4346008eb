#pragma once

#include "infer/pieces/pieces.hpp"

/// What an amplifier and a cell add to a stimulus besides noise.
namespace nwbstim::inference {

/// How many samples take this long, within limits.
inline std::size_t samples_in(double seconds, double interval, double fewest, double most) {
  return static_cast<std::size_t>(std::clamp(seconds / interval, fewest, most));
}

/// A brief, peaked excursion, such as an action potential leaves in the current.
struct Artefact : Stretch {
  double peak = 0;
  double wake_share = 0.1;  ///< of the peak, the most that may be left at its end

  /// How much of it may be left this many seconds after its end.
  [[nodiscard]] double wake(double delay) const {
    return wake_share * peak * std::exp(-delay / 6e-3);
  }
  static constexpr double longest_wake = 30e-3;

  /// Whether it is rather a fast wave or added noise, whose peaks follow each other closely.
  [[nodiscard]] bool is_too_long(double interval) const {
    return size() > samples_in(20e-3, interval, 24, 1e6);
  }
};

/// The artefacts in what is left of a trace without its stimulus. An excursion with a flat top, or
/// a long one, is none. `interval` is the time between samples, in seconds.
std::vector<Artefact> find_artefacts(std::span<const double> residual, double sigma,
                                     double interval);

/// Those that overlap a stretch.
std::span<const Artefact> artefacts_in(const std::vector<Artefact>& artefacts, Stretch stretch);

/// The values with NaN in the artefacts.
std::vector<double> without_artefacts(std::vector<double> values,
                                      const std::vector<Artefact>& artefacts);

/// The artefacts that stand out from noise and ripple together, before either is known. Regular
/// spikes would otherwise pass for both.
std::vector<Artefact> find_large_artefacts(std::span<const double> residual, double interval);

/// The values, with a peak in place of each brief run at their limit that has the gentle flanks of
/// a spike. Clipped, it would pass for a pulse.
std::vector<double> unclipped(std::span<const double> values, double interval);

/// The share of a jump by which a filtered edge may be off, this many samples after it is at half
/// height; before, if that is negative.
double unsettled(double samples, double interval);

/// In samples, from where on that share is negligible.
std::size_t settling_samples(double interval);

}  // namespace nwbstim::inference
