// How much of a description only copies samples. Such a part is exact, but explains nothing.
#include "compare/copied_samples.hpp"

#include <algorithm>
#include <nwbstim/shapes.hpp>

namespace nwbstim::comparison {
namespace {

/// Samples with timestamps are copied into a `piecewise`, which then has about one point for each.
bool lists_samples(const Component& component, const Trace& trace) {
  if (component.type().name == Piecewise::type) {
    const auto points = static_cast<double>(component.as<Piecewise>()->times.size());
    const double share = (component.end_time() - component.begin_time()) / trace.duration();
    return trace.rate == 0 && 2 * points > share * static_cast<double>(trace.n_samples);
  }
  return component.type().name == Sampled::type ||
         std::ranges::any_of(component.components(),
                             [&](const Component& child) { return lists_samples(child, trace); });
}

}  // namespace

double copied_fraction(const Stimulus& stimulus, const Trace& trace) {
  double copied = 0;
  double counted_until = 0;
  for (const Component& component : stimulus.components()) {
    if (trace.n_samples > 0 && lists_samples(component, trace)) {
      const double end = std::min(component.end_time(), trace.duration());
      copied += std::max(end - std::max(component.begin_time(), counted_until), 0.0);
      counted_until = std::max(counted_until, end);
    }
  }
  return copied > 0 ? copied / trace.duration() : 0;
}

}  // namespace nwbstim::comparison
