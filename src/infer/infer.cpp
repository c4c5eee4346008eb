// Inference on one sweep: as a measured trace if it has noise, and else as an ideal waveform.
#include "compare/is_measured.hpp"
#include "infer/gaps.hpp"
#include "infer/ideal/ideal.hpp"
#include "infer/sweep.hpp"

namespace nwbstim {
namespace inference {

const Measurement* LoadedSweep::measurement() {
  const double interval = recording_.clock.interval();
  if (!is_measured_) {
    is_measured_ = !recording_.values.empty() &&
                   is_measured(recording_.values, interval, recording_.tolerance);
    measurement_ =
        *is_measured_ ? std::optional(measure(recording_.values, interval)) : std::nullopt;
  }
  return measurement_ ? &*measurement_ : nullptr;
}

MeasuredSearch* LoadedSweep::search() {
  if (!search_ && measurement() != nullptr) {
    search_ = std::make_unique<MeasuredSearch>(recording_, *measurement());
  }
  return search_.get();
}

std::optional<Stimulus> LoadedSweep::guess() {
  if (has_gaps(trace_) || search() == nullptr) {
    return std::nullopt;
  }
  const std::optional<Inference> candidate = search()->simplest_candidate();
  return candidate && candidate->sampled_fraction == 0
             ? std::optional(candidate->stimulus.for_series(trace_.unit, trace_.rate))
             : std::nullopt;
}

Inference LoadedSweep::infer() {
  if (auto in_runs = infer_between_gaps(trace_);
      in_runs && in_runs->fit.verdict != Verdict::mismatch) {
    return *in_runs;
  }
  const std::size_t n = recording_.values.size();
  std::optional<Inference> result;
  if (n > 0) {
    result = search() != nullptr ? search()->simplest_passing() : infer_ideal(recording_);
    result = result ? result : recording_.compare_with({}, {Piece::curve({0, n})});
  }
  const bool compared = result && std::ssize(recording_.values) == trace_.n_samples;
  if (!result) {
    result = {Stimulus({}, trace_.unit)};
  }
  if (!compared) {
    result->fit = compare(result->stimulus, trace_);  // an infinite sample is a mismatch
  }
  return *result;
}

}  // namespace inference

Inference infer(const Trace& trace) { return inference::LoadedSweep(trace).infer(); }

}  // namespace nwbstim
