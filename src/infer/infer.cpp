#include "compare/is_measured.hpp"
#include "infer/gaps.hpp"
#include "infer/ideal/ideal.hpp"
#include "infer/measured/measured.hpp"

namespace nwbstim {

Inference infer(const Trace& trace) {
  using namespace inference;
  if (auto in_runs = infer_between_gaps(trace);
      in_runs && in_runs->fit.verdict != Verdict::mismatch) {
    return *in_runs;
  }
  const Recording recording(trace);
  std::optional<Inference> result;
  if (!recording.values.empty()) {
    result = is_measured(recording.values, recording.clock.interval(), recording.tolerance)
                 ? infer_measured(recording)
                 : infer_ideal(recording);
    result = result ? result : recording.judge({}, {{{0, recording.values.size()}, 0, 0, true}});
  }
  const bool compared = result && std::ssize(recording.values) == trace.n_samples;
  if (!result) {
    result = {Stimulus({}, trace.unit)};
  }
  if (!compared) {
    result->fit = compare(result->stimulus, trace);  // an infinite sample is a mismatch
  }
  return *result;
}

}  // namespace nwbstim
