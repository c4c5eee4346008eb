#pragma once

#include "infer/waves/wave.hpp"

namespace nwbstim::inference {

/// A fitted wave may miss a sample by this many times what storage loses, since the fit has an
/// error too. The pieces under it get half of that as slack, less this many counts. They may then
/// miss a sample by about the 0.75 counts that the comparison allows.
inline constexpr double wave_storage_factor = 1.6;
inline constexpr double spare_wave_counts = 0.14;

/// A waveform as waves, and the pieces that are left without them.
struct Decomposition {
  std::vector<Piece> pieces{};
  Waves waves{};
  bool jitters = false;  ///< the waves were computed with a float32 clock
  double slack = 0;      ///< what the waves may have left of their own error

  [[nodiscard]] std::size_t curved_samples() const;
  [[nodiscard]] Terms wave_terms(const Clock& clock, const Tolerance& tolerance) const;
  /// What its waves leave of the samples.
  [[nodiscard]] std::vector<double> rest_of(std::span<const double> values,
                                            const Clock& clock) const;
  /// Chooses the ends of its waves, and cuts their `rest` into its pieces.
  void cut(std::span<double> rest, const Clock& clock, const Tolerance& tolerance);
  /// Its slack, where it has waves.
  [[nodiscard]] Slack slack_under_waves(std::size_t n_samples) const;
};

/// Where a wave fades in or out, several ends fit. This picks those that were likely meant.
/// `rest` is what all waves leave, before and after.
void choose_ends(Waves& waves, std::span<double> rest, const Clock& clock, double tolerance);

}  // namespace nwbstim::inference
