#pragma once

#include "infer/family/pattern.hpp"
#include "infer/sweep.hpp"

namespace nwbstim::inference {

/// In seconds, how far an edge of this description may lie from the true one.
double edge_resolution(const Components& own, const Measurement& trace);

/// Describes measured sweeps with the components of a pattern. The edges that the pattern's members
/// share are estimated from all sweeps, and the amplitudes that they share get one value.
class MeasuredFit {
 public:
  /// Calls its argument with each sweep of the family.
  using EachTrace = std::function<void(const std::function<void(const Trace&)>&)>;

  /// `pilots` are some members of the pattern, by their places, and at least one.
  MeasuredFit(const Pattern& pattern, double resolution,
              const std::map<std::size_t, LoadedSweep*>& pilots, const EachTrace& each_trace);

  /// Whether the pattern gives all times of a sweep, which then needs no inference of its own.
  [[nodiscard]] bool gives_all_times() const { return gives_all_times_; }

  /// False if the sweep's own description already shows that it does not fit.
  [[nodiscard]] bool may_describe(const Components& own, std::size_t place) const {
    return timed(place, own, resolution_).has_value();
  }

  /// The sweep in the pattern's terms, if that passes the comparison. With its `own` description,
  /// it keeps the times that the sweeps do not share.
  [[nodiscard]] std::optional<Inference> describe(LoadedSweep& sweep, std::size_t place,
                                                  const std::optional<Components>& own) const;

 private:
  [[nodiscard]] std::optional<Components> timed(std::size_t place,
                                                const std::optional<Components>& own,
                                                double own_resolution) const;
  void share_edges(const Clock& clock, const EachTrace& each_trace);
  void share_amplitudes(const std::map<std::size_t, LoadedSweep*>& pilots);

  const Pattern& pattern_;
  double resolution_;
  bool gives_all_times_ = false;
  std::vector<double> shared_edges_;
  std::vector<std::optional<double>> shared_amplitudes_;
};

}  // namespace nwbstim::inference
