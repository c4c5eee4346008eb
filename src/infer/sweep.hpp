#pragma once

#include "infer/measured/measured.hpp"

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
  /// What `infer` will most likely give for a measured sweep, without the time that it takes to
  /// compare it with the samples. Nothing for an ideal waveform, for a sweep with gaps, and where
  /// samples would be copied.
  std::optional<Stimulus> guess();

 private:
  /// Null for an ideal waveform.
  MeasuredSearch* search();

  Trace trace_;
  Recording recording_;
  std::optional<bool> is_measured_;
  std::optional<Measurement> measurement_;
  std::unique_ptr<MeasuredSearch> search_;
};

}  // namespace nwbstim::inference
