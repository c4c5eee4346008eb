#pragma once

#include "infer/family/pattern.hpp"
#include "infer/terms/recording.hpp"

namespace nwbstim::inference {

/// Describes ideal waveforms with the components of a pattern.
class IdealFit {
 public:
  explicit IdealFit(const Pattern& pattern);

  /// Whether enough members have the pattern's timing to give it to other sweeps.
  [[nodiscard]] bool is_confirmed() const { return is_confirmed_; }

  /// The waveform of `own` with the pattern's components, as far as they can give it. Nothing if
  /// they cannot. `duration` and `interval` are those of the sweep and its samples.
  [[nodiscard]] std::optional<Components> restate(const Components& own, std::size_t sweep,
                                                  double duration, double interval) const;

  /// Whether the pattern's times are fixed and its levels round, so that `read_off` is worth
  /// trying.
  [[nodiscard]] bool is_plain() const;
  /// The sweep's description, if the pattern gives its samples with round amplitudes of which none
  /// has vanished. Inferring the sweep alone would come to the same, and take longer.
  [[nodiscard]] std::optional<Inference> read_off(const Recording& recording) const;

 private:
  const Pattern& pattern_;
  std::optional<Components> fixed_;  ///< its components, if their timing is the same in all sweeps
  bool is_confirmed_ = false;
  std::vector<double> largest_;                ///< of each amplitude, over the members
  std::vector<std::optional<double>> shared_;  ///< where all members have one value
};

}  // namespace nwbstim::inference
