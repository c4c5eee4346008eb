// Joins the stairs of a slope into one line, the cheapest join first.
#include <queue>

#include "infer/measured/segments.hpp"

namespace nwbstim::inference {
namespace {

// What a segment costs, in units of a misfit that is just significant. A ramp has to be a little
// cheaper than the two plateaus that it replaces.
constexpr double plateau_cost = 1;
constexpr double ramp_cost = 1.9;

/// How much the cost grows if two segments become one ramp.
double cost_of_joining(const Segment& a, const Segment& b, const Thresholds& thresholds) {
  LineFit both = a.fit;
  both.add(b.fit);
  const auto squares = [](const Segment& s) { return s.sloped ? s.fit.squares() : s.fit.yy; };
  const auto cost = [](const Segment& s) { return s.sloped ? ramp_cost : plateau_cost; };
  const auto width = [&](const Segment& s) {
    return std::min(s.size(), thresholds.widest_measured());
  };
  // This is the sum of squares that a step of threshold height between the two would explain.
  const double significant = a.fit.n * b.fit.n / both.n *
                             square(stair_sensitivity * thresholds.contrast(width(a), width(b)));
  return (both.squares() - squares(a) - squares(b)) / significant +
         std::max(ramp_cost - cost(a) - cost(b), -plateau_cost);
}

}  // namespace

Segments join_ramps(std::span<const double> values, const Staircase& stairs,
                    const Thresholds& thresholds) {
  Segments segments;
  for (const Stair& stair : stairs) {
    LineFit& fit = segments.emplace_back(Segment{stair}).fit;
    for (std::size_t i = stair.begin; i < stair.end; ++i) {
      fit.add(static_cast<double>(i), values[i]);
    }
  }
  // A joined segment takes the place of its left part, and its right part becomes empty.
  const std::size_t n = segments.size();
  std::vector<std::size_t> next(n);
  std::vector<std::size_t> previous(n + 1);
  using Join = std::tuple<double, std::size_t, std::size_t>;  // cost, left part, end of right part
  std::priority_queue<Join, std::vector<Join>, std::greater<>> joins;
  const auto offer = [&](std::size_t k) {
    if (k < n && next[k] < n) {
      if (const double cost = cost_of_joining(segments[k], segments[next[k]], thresholds);
          cost < 0) {
        joins.emplace(cost, k, segments[next[k]].end);
      }
    }
  };
  previous[0] = n;
  for (std::size_t k = 0; k < n; ++k) {
    next[k] = k + 1;
    previous[k + 1] = k;
    offer(k);
  }
  while (!joins.empty()) {
    const auto [cost, k, end] = joins.top();
    joins.pop();
    if (segments[k].empty() || next[k] == n || segments[next[k]].end != end) {
      continue;  // one of the two has been joined to another since
    }
    Segment& right = segments[next[k]];
    segments[k].fit.add(right.fit);
    segments[k].end = right.end;
    segments[k].sloped = true;
    right.end = right.begin;
    next[k] = next[next[k]];
    previous[next[k]] = k;
    offer(k);
    offer(previous[k]);
  }
  std::erase_if(segments, [](const Segment& segment) { return segment.empty(); });
  return segments;
}

}  // namespace nwbstim::inference
