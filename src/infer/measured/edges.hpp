#pragma once

#include "infer/measured/segments.hpp"

namespace nwbstim::inference {

/// The sample in `range` from which on the trace is nearer to the line `after` than to `before`, by
/// least squares.
std::size_t best_boundary(std::span<const double> values, const Segment& before,
                          const Segment& after, Stretch range);

/// Moves each boundary to its best place, given the lines of the segments.
void move_boundaries(Segments& segments, const Measurement& trace);

/// Moves each edge to where the trace is at half its height. On a slow, noisy edge this is more
/// precise than `best_boundary`, because it uses all samples of the edge.
void centre_edges(Segments& segments, const Measurement& trace);

/// Fits a segment to those of its samples that have settled. `jump` is the height of its first
/// edge.
void fit_settled(Segment& segment, double jump, const Measurement& trace);

}  // namespace nwbstim::inference
