#pragma once

#include "infer/pieces/pieces.hpp"
#include "infer/terms/terms.hpp"

/// A waveform of straight pieces is a list of jumps and bends. Components that overlap add their
/// lists, so they can be taken out of it one by one, whatever else goes on meanwhile.
namespace nwbstim::inference {

struct Event {
  TimeEstimate at{};
  Estimate jump{};
  Estimate bend{};           ///< the change of slope
  bool at_boundary = false;  ///< the recording begins or ends here
};

using Events = std::vector<Event>;

/// Takes `part` out of a jump or a bend. What is left within the uncertainty is nothing.
void take(Estimate& from, const Estimate& part);

/// What is assumed when pieces are described as terms.
struct Assumptions {
  double holding = 0;
  bool overlaps = true;          ///< else each piece is a term of its own
  bool corners_off_grid = true;  ///< lines meet where they cross, also between two samples
  bool shared_edges = false;     ///< motifs and pulses are looked for that share edges with others
};

Events events_of(const std::vector<Piece>& pieces, const Clock& clock, const Assumptions& assumed);

/// The places of the events that have a jump, or a bend.
std::vector<std::size_t> events_with(const Events& events, Estimate Event::* change);

/// The first event after `after` that may be at `due`, and that `wanted` accepts.
template <class Wanted>
std::optional<std::size_t> find_event(const Events& events, const TimeEstimate& due,
                                      std::size_t after, const Wanted& wanted) {
  auto i = static_cast<std::size_t>(
      std::ranges::partition_point(events, [&](const Event& e) { return e.at.best < due.low; }) -
      events.begin());
  for (i = std::max(after + 2, i) - 1; i < events.size(); ++i) {
    if (events[i].at.overlaps(due) && wanted(events[i])) {
      return i;
    }
    if (events[i].at.best > due.high) {
      break;
    }
  }
  return std::nullopt;
}

/// Each of these takes what it finds out of the events, and adds it to `terms`.
void take_triangle_waves(Events& events, const Clock& clock, Terms& terms);
void take_motifs(Events& events, const Clock& clock, Terms& terms);
void take_ramps(Events& events, Terms& terms, bool shared_edges = false);
void take_trains(Events& events, const Clock& clock, Terms& terms);
void take_series(Events& events, Terms& terms);
void take_biphasic_pulses(Events& events, Terms& terms);
void take_pulses(Events& events, Terms& terms);

}  // namespace nwbstim::inference
