#include "infer/ideal/ideal.hpp"
#include "infer/measured/measured.hpp"
#include "infer/measured/noise.hpp"

namespace nwbstim {
namespace inference {
namespace {

std::optional<Inference> infer_any(const Recording& recording) {
  if (!is_restless(recording.values, recording.clock.interval())) {
    return infer_ideal(recording);
  }
  // A ramp or a wave that fills the sweep never holds still either, but leaves no noise.
  const Noise noise = estimate_noise(recording.values);
  const bool is_noisy =
      recording.tolerance.is_below(noise.sigma) && noise.quietest > noise.sigma / 12;
  std::optional<Inference> first = is_noisy ? infer_measured(recording) : infer_ideal(recording);
  if (first && first->sampled_fraction < 0.5) {
    return first;
  }
  std::optional<Inference> second = is_noisy ? infer_ideal(recording) : infer_measured(recording);
  return second && (!first || second->sampled_fraction < first->sampled_fraction) ? second : first;
}

}  // namespace
}  // namespace inference

Inference infer(const Trace& trace) {
  using namespace inference;
  const Recording recording(trace);
  std::optional<Inference> result;
  if (!recording.values.empty()) {
    result = infer_any(recording);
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
