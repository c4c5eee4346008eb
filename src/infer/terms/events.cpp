// Lists the jumps and bends of the pieces, and pairs them off into ramps and pulses. The jumps of a
// pulse add up to zero, as the bends of a ramp do. So the changes are sorted into small sets with a
// sum of zero, much as brackets are matched.
#include "infer/terms/events.hpp"

namespace nwbstim::inference {
namespace {

/// A level is taken to be round if round levels are this many times its uncertainty apart. One of
/// them then lies so near only in a quarter of all cases by chance.
constexpr double round_level_spacing = 8;
/// In intervals, how far from the first sample of a piece its corner may lie. A whole interval
/// would take a jump of one sample's rise for a corner.
constexpr double farthest_corner = 0.99;
/// The share of a jump's uncertainty that moves a corner. Both lines are rarely at their limits.
constexpr double corner_share = 0.6;
/// How far back among the open changes a partner is looked for: a single one, a run of the latest,
/// and any two. The limits keep the time linear, and chance sums rare.
constexpr std::size_t single_depth = 32;
constexpr std::size_t run_depth = 64;
constexpr std::size_t pair_depth = 8;

/// A stored level is up to half a count from the true one, which would move a gentle corner far.
Piece with_round_level(Piece piece) {
  if (piece.slope == 0 && piece.edge_uncertainty == 0) {
    const RoundNumber round = roundest(piece.level, piece.uncertainty);
    piece.level =
        round.spacing > round_level_spacing * piece.uncertainty ? round.value : piece.level;
  }
  return piece;
}

Event event_between(const Piece& before, const Piece& after, const Clock& clock,
                    const Assumptions& assumed) {
  Event event{after.onset(clock)};
  event.jump = {after.level - before.at(event.at.best, clock),
                before.uncertainty + after.uncertainty};
  event.bend = Estimate{after.slope, after.slope_uncertainty} -
               Estimate{before.slope, before.slope_uncertainty};
  if (event.bend.is_zero()) {
    event.bend.value = 0;
  }
  // Two stored levels that differ at all differ in truth.
  const bool both_flat = before.slope == 0 && after.slope == 0 &&
                         (after.edge_uncertainty > 0 || before.error + after.error == 0);
  const double bend = std::abs(event.bend.value);
  const double reach = assumed.corners_off_grid ? farthest_corner * bend * clock.interval() : 0;
  if (std::abs(event.jump.value) > (both_flat ? 0 : event.jump.uncertainty + reach)) {
    return event;
  }
  event.jump.value = 0;
  if (bend > 0 && assumed.corners_off_grid) {
    const double corner = crossing(with_round_level(before), with_round_level(after), clock);
    event.at = TimeEstimate::around(corner, corner_share * event.jump.uncertainty / bend);
  }
  return event;
}

/// What a curve leaves is kept as samples. Under them the level goes on, if it is the same after.
Piece under_curve(const std::vector<Piece>& pieces, std::size_t i, double holding) {
  const bool bridged = i > 0 && i + 1 < pieces.size() && pieces[i - 1].slope == 0 &&
                       pieces[i + 1].slope == 0 && pieces[i - 1].level == pieces[i + 1].level;
  return {{pieces[i].begin, pieces[i].end}, bridged ? pieces[i - 1].level : holding};
}

using Change = Estimate Event::*;
using Chain = std::vector<std::size_t>;

/// The places in `open` of the fewest and latest changes that `last` brings back to zero.
Chain closed_by(const Events& events, Change change, const Chain& open, const Estimate& last) {
  const auto at = [&](std::size_t place) { return events[open[place]].*change; };
  const auto back = [&](std::size_t depth) { return open.size() - std::min(open.size(), depth); };
  for (std::size_t i = open.size(); i-- > back(single_depth);) {
    if ((last + at(i)).is_zero()) {
      return {i};
    }
  }
  Chain places;
  double sum = last.value;
  for (std::size_t i = open.size(); i-- > back(run_depth);) {
    places.insert(places.begin(), i);
    sum += at(i).value;
    if (std::abs(sum) <= last.uncertainty + at(i).uncertainty + at(open.size() - 1).uncertainty) {
      return places;
    }
  }
  for (std::size_t i = open.size(); i-- > back(pair_depth);) {
    for (std::size_t j = i; j-- > back(pair_depth);) {
      if ((last + at(i) + at(j)).is_zero()) {
        return {j, i};
      }
    }
  }
  return {};
}

/// Sorts the changes into sets that add up to zero. A set of n takes n − 1 components, so the more
/// sets, the fewer components.
std::vector<Chain> zero_sums(const Events& events, Change change) {
  std::vector<Chain> chains;
  Chain open;
  for (const std::size_t i : events_with(events, change)) {
    Chain chain = closed_by(events, change, open, events[i].*change);
    if (chain.empty()) {
      open.push_back(i);
      continue;
    }
    for (std::size_t k = chain.size(); k-- > 0;) {
      const auto place = open.begin() + static_cast<std::ptrdiff_t>(chain[k]);
      chain[k] = *place;
      open.erase(place);
    }
    chain.push_back(i);
    chains.push_back(std::move(chain));
  }
  chains.push_back(std::move(open));
  return chains;
}

struct Plateau {
  std::size_t from;
  std::size_t to;
  Estimate height;
};

/// Stretches of constant level, or of constant slope, whose sum has these changes.
std::vector<Plateau> plateaus(const Events& events, Change change) {
  std::vector<Plateau> found;
  for (const Chain& chain : zero_sums(events, change)) {
    double height = 0;
    for (std::size_t k = 0; k + 1 < chain.size(); ++k) {
      const Estimate& up = events[chain[k]].*change;
      const Estimate& down = events[chain[k + 1]].*change;
      height += up.value;
      const bool from_end = k + 2 == chain.size() && down.uncertainty < up.uncertainty;
      found.push_back(
          {chain[k], chain[k + 1], from_end ? -down : Estimate{height, up.uncertainty}});
    }
  }
  std::ranges::sort(found, {}, &Plateau::from);
  return found;
}

Term term_over(Form form, const Event& from, const Event& to) {
  return {.form = form,
          .start = from.at,
          .end = to.at,
          .at_boundary = from.at_boundary || to.at_boundary};
}

/// Where a ramp starts: so that it explains the jumps at both of its ends, or else so that it
/// stands on the holding level, or else at zero. With `shared_edges`, zero comes second.
Estimate initial_amplitude(const Event& from, const Event& to, const Estimate& rise,
                           const Estimate& level, bool shared_edges) {
  const auto explained = [&](const Estimate& initial) {
    return (from.jump.equals(initial) ? 1 : 0) + (to.jump.equals(-(initial + rise)) ? 1 : 0);
  };
  if (explained(from.jump) == 2) {
    return from.jump;
  }
  if (shared_edges && explained({}) > 0) {
    return {};
  }
  return (explained(level) > 0 || explained({}) == 0) && !level.is_zero() ? level : Estimate{};
}

/// A sawtooth has one slope throughout. It shows in jumps that take back all that was gained.
std::size_t next_reset(const Events& events, const Plateau& ramp) {
  for (std::size_t i = ramp.from + 1; i < ramp.to; ++i) {
    const TimeEstimate length = events[i].at - events[ramp.from].at;
    Estimate rise = ramp.height * length.best;
    rise.uncertainty += std::abs(ramp.height.value) * length.width() / 2;
    if (events[i].jump.value != 0 && events[i].jump.equals(-rise)) {
      return i;
    }
  }
  return ramp.to;
}

}  // namespace

void take(Estimate& from, const Estimate& part) {
  from = from - part;
  from.value = from.is_zero() ? 0 : from.value;
}

std::vector<std::size_t> events_with(const Events& events, Change change) {
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < events.size(); ++i) {
    if ((events[i].*change).value != 0) {
      places.push_back(i);
    }
  }
  return places;
}

Events events_of(const std::vector<Piece>& pieces, const Clock& clock, const Assumptions& assumed) {
  Events events;
  Piece before{{}, assumed.holding};
  const auto add = [&](const Piece& after, bool at_boundary) {
    Assumptions here = assumed;
    here.corners_off_grid = assumed.corners_off_grid && !at_boundary;
    Event event = event_between(before, after, clock, here);
    event.at_boundary = at_boundary;
    if (at_boundary) {
      event.jump.uncertainty *= 2;  // the holding level is known no better than this one
      take(event.jump, {});
    }
    if (at_boundary || event.jump.value != 0 || event.bend.value != 0) {
      events.push_back(event);
    }
    before = after;
  };
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    add(pieces[i].curved ? under_curve(pieces, i, assumed.holding) : pieces[i], i == 0);
  }
  add({{clock.size(), clock.size()}, assumed.holding}, true);
  return events;
}

void take_ramps(Events& events, Terms& terms, bool shared_edges) {
  std::size_t summed = 0;
  double level = 0;  // of the jumps before event `summed` that no ramp has taken
  for (Plateau ramp : plateaus(events, &Event::bend)) {
    for (; summed < ramp.from; ++summed) {
      level += events[summed].jump.value;
    }
    for (double before = level; ramp.from < ramp.to;) {
      const std::size_t end = next_reset(events, ramp);
      Event& from = events[ramp.from];
      Event& to = events[end];
      Term term = term_over(Form::ramp, from, to);
      term.slope = ramp.height;
      const Estimate rise = term.slope * term.duration();
      term.amplitude = initial_amplitude(
          from, to, rise, {before + from.jump.value, 2 * from.jump.uncertainty}, shared_edges);
      take(from.jump, term.amplitude);
      take(to.jump, -(term.amplitude + rise));
      terms.push_back(std::move(term));
      for (; ramp.from < end; ++ramp.from) {
        before += events[ramp.from].jump.value;
      }
    }
  }
}

void take_pulses(Events& events, Terms& terms) {
  for (const Plateau& pulse : plateaus(events, &Event::jump)) {
    terms.push_back(term_over(Form::pulse, events[pulse.from], events[pulse.to]));
    terms.back().amplitude = pulse.height;
  }
}

}  // namespace nwbstim::inference
