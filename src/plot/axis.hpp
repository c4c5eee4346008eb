#pragma once

#include "plot/labels.hpp"
#include "plot/outline.hpp"

namespace nwbstim::plot {

/// Maps SI values to pixels, and has round ticks in a prefixed unit.
struct Axis {
  struct Tick {
    double value;
    std::string label;
  };

  Range range{};
  ShownUnit unit{};
  std::vector<Tick> ticks{};
  double from = 0;  ///< the pixel of `range.low`
  double to = 0;

  [[nodiscard]] double operator()(double value) const {
    return from + (to - from) * ((value - range.low) / range.size());
  }
};

/// Spans exactly 0 to `duration`.
Axis time_axis(double duration, double left, double right);

/// Spans `values`, with about `n_ticks` round ticks. With 0, the ticks are the two ends.
Axis value_axis(Range values, std::string_view unit, int n_ticks, double bottom, double top);

}  // namespace nwbstim::plot
