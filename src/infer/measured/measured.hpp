#pragma once

#include "infer/measured/candidates.hpp"
#include "infer/terms/recording.hpp"

namespace nwbstim::inference {

/// The search for the description of a measured trace. Both arguments must outlive it.
class MeasuredSearch {
 public:
  MeasuredSearch(const Recording& recording, const Measurement& trace)
      : recording_(recording), trace_(trace), segments_(find_segments(trace)) {}

  /// The simplest description that gives the trace to within its noise, if one is found.
  std::optional<Inference> simplest_passing() { return search(Testing::on); }
  /// The simplest candidate, which has not been compared with the trace and has no fit. It is
  /// nearly always the one that passes.
  std::optional<Inference> simplest_candidate() { return search(Testing::off); }

 private:
  enum class Testing : std::uint8_t { off, on };
  class Selection;

  std::optional<Inference> search(Testing testing);
  const std::vector<Candidate>& candidates_with_waves(double longest_plateau);

  const Recording& recording_;
  const Measurement& trace_;
  Segments segments_;
  std::optional<std::vector<Candidate>> with_waves_;
};

}  // namespace nwbstim::inference
