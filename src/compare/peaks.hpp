#pragma once

#include "compare/staircase.hpp"

/// The peaks of a staircase, and whether they look like spikes or like pulses. The top of a peak is
/// what lies above three quarters of its height, and its base is what lies above one quarter.
namespace nwbstim::comparison {

/// In seconds, how long an action potential lasts at most, without its tail.
inline constexpr double longest_spike = 4e-3;
/// In seconds, the same for a capacitive transient, and for spikes that follow without a pause.
inline constexpr double longest_burst = 10e-3;
/// A stair of a decay lasts at most this many times as long as what came before it.
inline constexpr std::size_t slowing = 2;

/// A maximum or minimum of the staircase, down to the nearer of the levels on its two sides.
struct Peak : Stretch {
  std::size_t first_stair = 0;
  std::size_t end_stair = 0;
  double height = 0;
  std::size_t top = 0;   ///< samples
  std::size_t base = 0;  ///< samples
  double foot = 0;       ///< the level that it stands on
  bool rises = true;
  bool is_on_edge = false;  ///< as a capacitive transient is, which may be slower than a spike
};

/// What counts as brief and as an edge in a trace.
struct PeakScale {
  PeakScale(const Noise& noise, const Thresholds& thresholds);

  std::size_t brief;  ///< samples
  double edge;        ///< the least jump between two stairs that counts as an edge
};

enum class PeakShape {
  pulse,
  spike,
  rounded,  ///< a pulse that a filter has rounded, or one phase of an action potential
};

/// Whether stair `k` is long and ends in an edge, seen in one direction. A decay ends gradually.
bool ends_abruptly(const Staircase& stairs, std::size_t k, int direction, const PeakScale& scale);

/// The peak at stair `k`, which lies above or below both of its neighbours.
Peak peak_at(const Staircase& stairs, std::size_t k, const PeakScale& scale);

/// `values` are the `recorded` samples without their ripple.
PeakShape shape_of(const Peak& peak, std::span<const double> values,
                   std::span<const double> recorded, const Noise& noise);

}  // namespace nwbstim::comparison
