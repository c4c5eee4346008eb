#pragma once

#include <algorithm>
#include <cmath>
#include <nwbstim/render.hpp>
#include <nwbstim/trace.hpp>
#include <vector>

#include "compare/stretch.hpp"
#include "infer/pieces/round_numbers.hpp"

namespace nwbstim::inference {

using namespace comparison;
using comparison::Stretch;  // the renderer has one too

/// In intervals. A time that is this near to a sample's is on that sample.
inline constexpr double on_sample_margin = 1e-3;

/// A time, or a length of time, as far as the samples tell it: the best guess and its limits, in
/// seconds.
struct TimeEstimate {
  double best = 0;
  double low = 0;
  double high = 0;

  static TimeEstimate around(double time, double margin) {
    return {time, time - margin, time + margin};
  }
  [[nodiscard]] double width() const { return high - low; }
  [[nodiscard]] bool overlaps(const TimeEstimate& other) const {
    return low <= other.high && other.low <= high;
  }
  TimeEstimate operator+(double delay) const { return {best + delay, low + delay, high + delay}; }
  TimeEstimate operator-(double delay) const { return *this + -delay; }
  TimeEstimate operator-(const TimeEstimate& earlier) const {
    return {best - earlier.best, low - earlier.high, high - earlier.low};
  }
};

/// When the recorded samples were taken. Samples that were not recorded have no number here.
class Clock {
 public:
  /// Removes from `values`, the trace's samples, those that have no finite value or no later time
  /// than the one before.
  Clock(const Trace& trace, std::vector<double>& values);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// 0 where the samples have timestamps.
  [[nodiscard]] double rate() const { return rate_; }
  /// The usual time between samples.
  [[nodiscard]] double interval() const { return interval_; }
  /// Of sample `i`, which may be one past the last.
  [[nodiscard]] double time(std::size_t i) const {
    return times_.empty() ? static_cast<double>(i) / rate_ : times_[i];
  }
  /// The first sample at or after `time`, or one past the last.
  [[nodiscard]] std::size_t sample_at(double time) const;
  /// The times at which an edge falls on sample `i`.
  [[nodiscard]] TimeEstimate edge(std::size_t i) const;
  /// What the experimenter would have written: a round time, or else that of a sample.
  [[nodiscard]] RoundNumber choose(const TimeEstimate& moment) const;
  /// The stimulus at sample `i`.
  [[nodiscard]] double evaluate(const PreparedStimulus& stimulus, std::size_t i) const;
  [[nodiscard]] std::vector<double> evaluate(const PreparedStimulus& stimulus,
                                             Stretch stretch) const;

 private:
  double rate_;
  double interval_;
  std::size_t size_ = 0;
  std::vector<double> times_;  // empty where sample i is at i / rate
};

}  // namespace nwbstim::inference
