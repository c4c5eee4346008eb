#pragma once

#include "infer/family/pattern.hpp"

namespace nwbstim::inference {

/// Puts the descriptions of ideal waveforms in the terms of a pattern. It reads no samples.
class IdealFit {
 public:
  explicit IdealFit(const Pattern& pattern);

  /// Whether enough members have the pattern's timing to give it to other sweeps.
  [[nodiscard]] bool is_confirmed() const { return is_confirmed_; }

  /// The waveform of `own` with the pattern's components, as far as they can give it. Nothing if
  /// they cannot. `duration` and `interval` are those of the sweep and its samples.
  [[nodiscard]] std::optional<Components> restate(const Components& own, std::size_t sweep,
                                                  double duration, double interval) const;

 private:
  const Pattern& pattern_;
  bool is_confirmed_ = false;
  std::vector<double> largest_;                ///< of each amplitude, over the members
  std::vector<std::optional<double>> shared_;  ///< where all members have one value
};

}  // namespace nwbstim::inference
