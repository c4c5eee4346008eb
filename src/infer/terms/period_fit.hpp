#pragma once

#include "infer/pieces/clock.hpp"
#include "infer/pieces/corridor.hpp"

namespace nwbstim::inference {

/// Edges that come back at one period, which need not be a whole number of samples.
class PeriodFit {
 public:
  explicit PeriodFit(std::size_t edges = 2) : corridors_(edges), occurrences_(edges) {}

  /// Adds when an edge came in a later repetition, unless no period would then fit them all.
  bool add(std::size_t edge, std::size_t repetition, const TimeEstimate& moment);

  /// When the edge is due in a repetition, which may be negative. It needs a period.
  [[nodiscard]] TimeEstimate due(std::size_t edge, double repetition) const;

  /// The roundest period, or that of the roundest frequency.
  [[nodiscard]] double period(const Clock& clock) const;

  /// When the edge came in repetition 0, given the period.
  [[nodiscard]] TimeEstimate first(std::size_t edge, double period) const;

 private:
  struct Occurrence {
    double repetition;
    TimeEstimate moment;
  };
  [[nodiscard]] TimeEstimate periods() const;

  std::vector<Corridor> corridors_;
  std::vector<std::vector<Occurrence>> occurrences_;
  double shortest_ = 0;
  double longest_ = formula::forever;
};

}  // namespace nwbstim::inference
