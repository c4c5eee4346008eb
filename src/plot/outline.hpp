#pragma once

#include <cmath>
#include <nwbstim/trace.hpp>

namespace nwbstim::plot {

/// The span of some values; empty at first.
struct Range {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;

  /// Passes over what is not finite.
  void add(double value) {
    if (std::isfinite(value)) {
      low = std::min(low, value);
      high = std::max(high, value);
    }
  }
  void add(const Range& other) {
    add(other.low);
    add(other.high);
  }
  [[nodiscard]] bool empty() const { return low > high; }
  [[nodiscard]] double size() const { return empty() ? 0 : high - low; }
  [[nodiscard]] double magnitude() const { return empty() ? 0 : std::max(-low, high); }
};

struct Point {
  double time = 0;
  double value = 0;  ///< NaN breaks the line
  bool operator==(const Point&) const = default;
};

/// A line that looks like a trace, in far fewer points.
struct Outline {
  std::vector<Point> points{};
  Range range{};
  double rate = 0;  ///< of the trace, so times are multiples of its inverse; 0 for timestamps
};

struct OutlineOptions {
  /// The trace is cut into this many stretches. Each keeps its corners if they are few, else its
  /// coarse shape if that is simple, and always its lowest and highest sample.
  std::int64_t stretches = 1000;
  /// Detail far below this size is not worth keeping.
  double least_range = 0;
  /// Each sample lasts until the next, so that edges are upright.
  bool held = true;
  /// The trace is known to be zero outside [begin, end], in seconds.
  double begin = -HUGE_VAL;
  double end = HUGE_VAL;
};

/// Streams the trace.
Outline outline_of(const Trace& trace, const OutlineOptions& options);

/// Seconds from the first sample to the end of the last.
double duration_of(const Trace& trace);

}  // namespace nwbstim::plot
