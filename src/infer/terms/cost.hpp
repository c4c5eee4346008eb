#pragma once

#include "infer/pieces/pieces.hpp"
#include "infer/terms/terms.hpp"

/// The one measure of how simple a description is. Its unit is a component. Of the descriptions
/// that pass the comparison, inference returns the one with the least length.
namespace nwbstim::inference {

/// The costs that differ between ideal waveforms and measured traces.
struct Costs {
  double copied_stretch = 0;  ///< of each stretch that is copied as samples
  double copied_sweep = 0;    ///< of copying the whole sweep; a part costs its share
  double odd_start = 0;       ///< of a ramp that starts off zero, or a wave off a zero or a crest
};

/// An ideal waveform has a formula if only it can be found. So copying a sweep costs more than any
/// usual protocol, and copying a few samples hardly more than a component. An odd start breaks
/// ties.
inline constexpr Costs ideal_costs{.copied_stretch = 2, .copied_sweep = 50, .odd_start = 0.05};
/// Enough lines follow any measured curve. If it takes more than 12, the curve is copied.
inline constexpr Costs measured_costs{.copied_stretch = 12};

/// Lengths that differ by less than this are equal. It is the least that any term adds.
inline constexpr double cost_resolution = 0.01;

/// The length of the terms, and of copying those of the pieces that are curved.
double description_length(const Terms& terms, std::span<const Piece> pieces = {},
                          const Costs& costs = {});

/// A key for sorting, in which the rounding of a sum breaks no tie.
inline double cost_rank(double length) { return std::round(length * (1 / cost_resolution)); }

}  // namespace nwbstim::inference
