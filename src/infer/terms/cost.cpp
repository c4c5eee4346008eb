// What each kind of term costs. A plain component costs 1, and the other costs decide between
// descriptions that give the same samples.
#include "infer/terms/cost.hpp"

#include <numbers>

namespace nwbstim::inference {
namespace {

/// A holding level has no times, and wins over a pulse that does the same.
constexpr double holding_cost = 0.9;
/// A sweep mostly begins and ends on its holding level. Two pulses at its ends cost more than three
/// inside it.
constexpr double boundary_pulse_cost = 1.55;
/// The share of their cost that the parts of a repeat add to it. They are written only once.
constexpr double repeated_share = 0.3;
/// Each further part of a polyline saves a little beside a component of its own.
constexpr double polyline_part_cost = 0.9;
/// Each further pulse of a series costs next to nothing if all have one amplitude, and else more
/// than half a pulse.
constexpr double equal_pulse_cost = cost_resolution;
constexpr double unequal_pulse_cost = 0.6;
/// In radians. A phase that is this near to a multiple of 90° has been rounded to it.
constexpr double phase_precision = 1e-9;

double cost_of(const Term& term) {
  const double further_parts = static_cast<double>(term.parts.size()) - 1;
  switch (term.form) {
    case Form::holding:
      return holding_cost;
    case Form::pulse:
      return term.at_boundary ? boundary_pulse_cost : 1;
    case Form::repeat:
      return term.is_train() ? 1 : 1 + repeated_share * description_length(term.parts);
    case Form::polyline:
      return 1 + further_parts * polyline_part_cost;
    case Form::series:
      return 1 +
             further_parts * (term.amplitude.value != 0 ? equal_pulse_cost : unequal_pulse_cost);
    default:
      return 1;
  }
}

bool has_odd_start(const Term& term) {
  return std::abs(std::remainder(term.phase, std::numbers::pi / 2)) > phase_precision ||
         (term.form == Form::ramp && !term.amplitude.is_zero());
}

}  // namespace

double description_length(const Terms& terms, std::span<const Piece> pieces, const Costs& costs) {
  double length = 0;
  for (const Term& term : terms) {
    length += cost_of(term) + (has_odd_start(term) ? costs.odd_start : 0);
  }
  double copying = 0;
  for (const Piece& piece : pieces) {
    const double share = static_cast<double>(piece.size()) / static_cast<double>(pieces.back().end);
    copying += piece.curved ? costs.copied_stretch + costs.copied_sweep * share : 0;
  }
  return length + copying;
}

}  // namespace nwbstim::inference
