#pragma once

#include "compare/measurement.hpp"
#include "infer/pieces/pieces.hpp"

namespace nwbstim::inference {

/// A plateau or a ramp of a measured trace, from the half height of one edge to that of the next.
struct Segment : Stretch {
  bool sloped = false;
  LineFit fit{};  ///< of its settled samples, over their numbers

  [[nodiscard]] double at(std::size_t i) const {
    return sloped ? fit.at(static_cast<double>(i)) : fit.mean_y;
  }
};

inline double jump_between(const Segment& before, const Segment& after) {
  return after.at(after.begin) - before.at(after.begin);
}

using Segments = std::vector<Segment>;

/// Cuts a measured trace into as few plateaus and ramps as the test of the residual allows.
Segments find_segments(const Measurement& trace);

/// Joins stairs into ramps where a line is as good as they are.
Segments join_ramps(std::span<const double> values, const Staircase& stairs,
                    const Thresholds& thresholds);

}  // namespace nwbstim::inference
