#pragma once

#include "infer/terms/recording.hpp"

namespace nwbstim::inference {

/// The samples of one sweep, with what has been worked out about them so far. Several descriptions
/// can be tried on it without reading or measuring it again.
class LoadedSweep {
 public:
  explicit LoadedSweep(const Trace& trace) : trace_(trace), recording_(trace) {}

  [[nodiscard]] const Recording& recording() const { return recording_; }
  /// Null for an ideal waveform.
  const Measurement* measurement();
  /// The description of this sweep alone.
  Inference infer();

 private:
  Trace trace_;
  Recording recording_;
  std::optional<bool> is_measured_;
  std::optional<Measurement> measurement_;
};

}  // namespace nwbstim::inference
