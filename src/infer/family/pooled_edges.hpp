#pragma once

#include "infer/family/numbers.hpp"
#include "infer/pieces/clock.hpp"

namespace nwbstim::inference {

/// Finds the edges that the sweeps of a measured family share, from all of them together. The
/// samples around an edge are summed over the sweeps, each weighted by its own jump there. That is
/// the matched filter, in which a large step counts much and a step of zero counts nothing.
class PooledEdges {
 public:
  /// `shared` are the times of the edges as a few sweeps gave them, each within `resolution`
  /// seconds. `components` have these and their other edges, and `clock` is that of one sweep.
  PooledEdges(const std::vector<double>& shared, const Components& components, double resolution,
              const Clock& clock);

  /// A sweep with another clock is passed over.
  void add(const Trace& sweep);

  /// The times of the shared edges, in order.
  [[nodiscard]] std::vector<double> times() const;

 private:
  struct Edge {
    double time = 0;
    Stretch around{};  ///< empty for a corner, which has no jump to weigh by
    Column sum{};
  };

  const Clock& clock_;
  double resolution_;
  std::vector<Edge> edges_;
};

/// The times at which each component begins, and at which each step and ramp ends.
std::vector<double> outer_edges(const Components& components);

/// The components, with each of their outer edges on the nearest of `times` if that is within
/// `resolution`. Throws ComponentError if that leaves one invalid.
Components with_edges_on(const Components& components, const std::vector<double>& times,
                         double resolution);

}  // namespace nwbstim::inference
