#include "infer/recording.hpp"

namespace nwbstim {

Inference infer(const Trace& trace) {
  using namespace inference;
  const Recording recording(trace);
  std::optional<Inference> result;
  if (!recording.values.empty()) {
    result = infer_ideal(recording);
    result = result ? result : recording.judge({}, {{0, recording.values.size()}});
  }
  if (!result) {
    result = {Stimulus({}, trace.unit)};
  }
  if (std::ssize(recording.values) < trace.n_samples || result->stimulus.components().empty()) {
    result->fit = compare(result->stimulus, trace);  // an infinite sample is a mismatch
  }
  return *result;
}

}  // namespace nwbstim
