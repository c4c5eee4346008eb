// Finds pulses by their shape where one of their edges coincides with another component's.
#include <array>

#include "infer/terms/events.hpp"
#include "infer/terms/motifs.hpp"

namespace nwbstim::inference {
namespace {

/// In jumps. The edges of one pulse lie so near to each other, with those of others between them.
constexpr std::size_t jumps_in_reach = 8;
/// A shape has to be seen so often by itself before it is looked for at shared edges.
constexpr std::size_t fewest_clean_pulses = 3;
/// So many of the commonest shapes are looked for.
constexpr std::size_t most_shapes = 4;
/// Among more jumps, the search for biphasic pulses takes too long and finds them by chance.
constexpr std::size_t most_biphasic_jumps = 40;

Term take_pulse(Events& events, std::size_t up, std::size_t down, const Estimate& height) {
  take(events[up].jump, height);
  take(events[down].jump, -height);
  return {.start = events[up].at,
          .end = events[down].at,
          .amplitude = height,
          .at_boundary = events[up].at_boundary || events[down].at_boundary};
}

/// Pulses between a jump and the next of the opposite size, sorted by shape.
std::vector<Terms> clean_pulses(const Events& events) {
  const std::vector<std::size_t> jumps = events_with(events, &Event::jump);
  Terms pulses;
  for (std::size_t a = 0; a < jumps.size(); ++a) {
    for (std::size_t b = a + 1; b < std::min(jumps.size(), a + jumps_in_reach); ++b) {
      const Event& up = events[jumps[a]];
      if (const Event& down = events[jumps[b]]; up.jump.equals(-down.jump)) {
        pulses.push_back({.start = up.at, .end = down.at, .amplitude = up.jump});
        break;
      }
    }
  }
  return classify(std::move(pulses), alike);
}

void take_all_like(Events& events, const Term& shape, Terms& terms) {
  for (std::size_t up = 1; up + 1 < events.size(); ++up) {
    const TimeEstimate due{0, events[up].at.low + shape.duration(),
                           events[up].at.high + shape.duration()};
    const auto down = find_event(
        events, due, up, [&](const Event& event) { return event.jump.matches(-shape.amplitude); });
    const auto any = find_event(events, due, up, [](const Event&) { return true; });
    if ((down && events[up].jump.value != 0) || (any && events[up].jump.matches(shape.amplitude))) {
      terms.push_back(take_pulse(events, up, down ? *down : *any, shape.amplitude));
    }
  }
}

/// The edges of a biphasic pulse; without a gap, the middle two are one.
using Edges = std::array<std::size_t, 4>;

/// The first phase's amplitude, if all edges but one agree on it. The charge has to balance.
std::optional<std::pair<Estimate, Estimate>> phases_at(const Events& events, const Edges& at) {
  const auto time = [&](std::size_t k) { return events[at[k]].at.best; };
  const double first = time(1) - time(0);
  const double second = time(3) - time(2);
  if (!(first > 0 && second > 0) || time(2) - time(1) > std::max(first, second) ||
      time(3) - time(0) > longest_biphasic) {
    return std::nullopt;
  }
  const double ratio = first / second;
  std::vector<Estimate> votes{events[at[0]].jump, events[at[3]].jump * (1 / ratio)};
  if (at[1] == at[2]) {
    votes.push_back(events[at[1]].jump * (-1 / (1 + ratio)));
  } else {
    votes.push_back(-events[at[1]].jump);
    votes.push_back(events[at[2]].jump * (-1 / ratio));
  }
  for (const Estimate& vote : {votes[0], votes[1]}) {
    // Where the samples never turn back, they are a staircase.
    if (std::ranges::count_if(votes, [&](auto& v) { return v.equals(vote); }) + 1 >=
            std::ssize(votes) &&
        (at[1] != at[2] || votes[2].value * vote.value > 0)) {
      return std::pair{vote, vote * -ratio};
    }
  }
  return std::nullopt;
}

std::size_t pulses_needed(Events events) {
  Terms pulses;
  take_pulses(events, pulses);
  return pulses.size();
}

/// Takes the biphasic pulse at these edges if the others then need fewer pulses.
bool try_biphasic(Events& events, const Edges& at, Terms& terms) {
  const auto phases = phases_at(events, at);
  if (!phases || phases->first.is_zero()) {
    return false;
  }
  Events rest = events;
  Terms both{take_pulse(rest, at[0], at[1], phases->first)};
  both.push_back(take_pulse(rest, at[2], at[3], phases->second));
  if (pulses_needed(rest) + 2 > pulses_needed(events)) {
    return false;
  }
  events = std::move(rest);
  append(terms, std::move(both));
  return true;
}

}  // namespace

void take_series(Events& events, Terms& terms) {
  std::vector<Terms> shapes = clean_pulses(events);
  std::ranges::stable_sort(shapes, std::greater<>(), &Terms::size);
  for (std::size_t k = 0;
       k < std::min(shapes.size(), most_shapes) && shapes[k].size() >= fewest_clean_pulses; ++k) {
    take_all_like(events, shapes[k].front(), terms);
  }
}

void take_biphasic_pulses(Events& events, Terms& terms) {
  const std::vector<std::size_t> jumps = events_with(events, &Event::jump);
  for (std::size_t a = 0; jumps.size() <= most_biphasic_jumps && a < jumps.size(); ++a) {
    const std::size_t end = std::min(jumps.size(), a + jumps_in_reach);
    for (std::size_t b = a + 1; b < end; ++b) {
      for (std::size_t c = b; c < end; ++c) {
        for (std::size_t d = c + 1; d < end; ++d) {
          try_biphasic(events, {jumps[a], jumps[b], jumps[c], jumps[d]}, terms);
        }
      }
    }
  }
}

}  // namespace nwbstim::inference
