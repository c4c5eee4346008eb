// Inference on one sweep: as a measured trace if it has noise, and else as an ideal waveform.
#include "compare/is_measured.hpp"
#include "infer/gaps.hpp"
#include "infer/ideal/ideal.hpp"
#include "infer/measured/measured.hpp"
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

Inference LoadedSweep::infer() {
  if (auto in_runs = infer_between_gaps(trace_);
      in_runs && in_runs->fit.verdict != Verdict::mismatch) {
    return *in_runs;
  }
  const std::size_t n = recording_.values.size();
  std::optional<Inference> result;
  if (n > 0) {
    result = measurement() != nullptr ? infer_measured(recording_, *measurement())
                                      : infer_ideal(recording_);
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
