#include <algorithm>
#include <cmath>
#include <nwbstim/infer.hpp>
#include <nwbstim/shapes.hpp>

namespace nwbstim {

/// Keeps the whole trace as samples: the last resort, with no formula tried before it.
Inference infer(const Trace& trace) {
  std::vector<double> samples = trace.samples();
  std::ranges::replace_if(samples, [](double value) { return !std::isfinite(value); }, 0.0);
  const Stimulus stimulus{Sampled{.sample_rate = trace.rate, .values = std::move(samples)}};
  return {stimulus, compare(stimulus, trace), 1};
}

}  // namespace nwbstim
