#pragma once

#include <nwbstim/compare.hpp>
#include <nwbstim/render.hpp>

#include "compare/stretch.hpp"

namespace nwbstim::comparison {

/// Recorded and described samples side by side, a part of the trace at a time.
class TracePart {
 public:
  /// The trace is cut into parts of equal length, of at most `capacity` samples. Each but the first
  /// also holds the `overlap` samples before it.
  TracePart(const PreparedStimulus& stimulus, const Trace& trace, std::int64_t capacity,
            std::int64_t overlap = 0);

  /// Moves to the next part, if there is one.
  bool advance();
  /// Leaves out the samples that are NaN. Returns how many of the others lie in the overlap.
  std::size_t drop_unrecorded();

  /// The number in the trace of its sample `i`.
  [[nodiscard]] std::int64_t sample(std::size_t i) const;
  [[nodiscard]] double time(std::size_t i) const;
  /// The usual time between its samples.
  [[nodiscard]] double interval() const { return interval_; }
  /// The first sample of a stretch whose residual is at least of middling size for that stretch.
  [[nodiscard]] std::size_t first_large_residual(Stretch stretch) const;
  /// A departure over its samples [begin, end).
  [[nodiscard]] Fit::Departure departure(std::size_t begin, std::size_t end) const;

  std::vector<double> recorded;
  std::vector<double> described;

 private:
  const PreparedStimulus& stimulus_;
  const Trace& trace_;
  std::int64_t length_;
  std::int64_t overlap_;
  std::int64_t first_ = 0;  // with the overlap
  std::int64_t begin_ = 0;  // without it
  std::int64_t end_ = 0;
  double interval_ = 1;
  std::vector<double> times_;
  std::vector<std::int64_t> kept_;  // counted from `first_`; filled by `drop_unrecorded`
};

}  // namespace nwbstim::comparison
