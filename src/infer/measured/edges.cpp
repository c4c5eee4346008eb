// Places the edges of a measured trace, and fits the levels between them. An edge lies where the
// trace is at half its height. A level is the mean of the samples that have settled after it.
#include "infer/measured/edges.hpp"

#include "compare/change_point.hpp"

namespace nwbstim::inference {
namespace {

/// An exponential takes this many time constants from 10% to 90%.
constexpr double time_constants_in_rise = 2.2;
/// In rise times, how long before its half height an edge sets in.
constexpr double edge_lead = 0.75;
/// However brief a segment is, this share of it is fitted.
constexpr double least_fitted = 0.3;
/// The bridge across an artefact says nothing new, and counts only if there is nothing else.
constexpr double bridge_weight = 1e-3;

std::size_t middle_of(const Stretch& stretch) { return stretch.begin + (stretch.size() + 1) / 2; }

LineFit fit_outside_artefacts(Stretch stretch, const Measurement& trace) {
  LineFit fit;
  auto artefact = std::ranges::upper_bound(trace.artefacts, stretch.begin, {}, &Artefact::end);
  for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
    artefact += artefact != trace.artefacts.end() && artefact->end <= i ? 1 : 0;
    const bool is_bridge = artefact != trace.artefacts.end() && artefact->contains(i);
    fit.add({is_bridge ? bridge_weight : 1, static_cast<double>(i), trace.values[i]});
  }
  return fit;
}

/// A plateau that is hardly longer than its edges has its level where it varies least.
LineFit flattest_part(Stretch plateau, const Measurement& trace) {
  const auto n =
      static_cast<std::size_t>(std::ceil(least_fitted * static_cast<double>(plateau.size())));
  constexpr std::size_t unsettled_part = 4;    // the first quarter is still on the edge
  constexpr std::size_t moves_per_length = 8;  // finer moves would hardly change the level
  LineFit best;
  for (std::size_t at = plateau.begin + plateau.size() / unsettled_part; at + n <= plateau.end;
       at += 1 + n / moves_per_length) {
    const LineFit fit = fit_outside_artefacts({at, at + n}, trace);
    best = best.n == 0 || std::abs(fit.slope()) < std::abs(best.slope()) ? fit : best;
  }
  return best;
}

/// The place of an edge that rises evenly over `2 × reach` samples, and its sum of squares over the
/// samples `around` it.
std::pair<std::size_t, double> fit_edge(std::span<const double> values, const Segment& before,
                                        const Segment& after, std::size_t reach, Stretch around) {
  const auto height = [&](std::size_t i) { return after.at(i) - before.at(i); };
  std::size_t at = after.begin;
  const double jump = height(at);
  // The fit is best where the samples on the edge are at half height on average.
  constexpr int most_moves = 4;
  for (int move = 0; move < most_moves && reach > 0; ++move) {
    const std::size_t width = std::min({reach, at - around.begin, around.end - at});
    double excess = 0;
    for (std::size_t i = at - width; i < at + width; ++i) {
      excess += (values[i] - before.at(i) - height(i) / 2) / jump;
    }
    at = static_cast<std::size_t>(std::clamp(std::round(static_cast<double>(at) - excess),
                                             static_cast<double>(around.begin),
                                             static_cast<double>(around.end - 1)));
  }
  double squares = 0;
  for (std::size_t i = around.begin; i < around.end; ++i) {
    const double since = static_cast<double>(i) - static_cast<double>(at) + 0.5;
    const double share =
        std::clamp(0.5 + since / std::max(2 * static_cast<double>(reach), 1.0), 0.0, 1.0);
    squares += square(values[i] - before.at(i) - share * height(i));
  }
  return {at, squares};
}

}  // namespace

std::size_t best_boundary(std::span<const double> values, const Segment& before,
                          const Segment& after, Stretch range) {
  return fit_change_point(
             values, range, [&](std::size_t i) { return before.at(i); },
             [&](std::size_t i) { return after.at(i); })
      .at;
}

void move_boundaries(Segments& segments, const Measurement& trace) {
  const Thresholds thresholds = trace.thresholds();
  for (std::size_t k = 1; k < segments.size(); ++k) {
    Segment& before = segments[k - 1];
    Segment& after = segments[k];
    const Stretch range{middle_of(before), middle_of(after) - 1};
    std::size_t at = best_boundary(trace.values, before, after, range);
    // Where two lines meet without a significant jump, the boundary is their corner.
    const double jump = after.at(at) - before.at(at);
    const double shift = jump / (jump - after.at(at + 1) + before.at(at + 1));
    const double corner = std::round(static_cast<double>(at) + shift);
    if (corner >= static_cast<double>(range.begin) && corner <= static_cast<double>(range.end)) {
      const auto width = static_cast<std::size_t>(std::abs(shift) / 2 + 1);
      const bool is_corner =
          std::abs(shift) <= trace.rise + 1 || std::abs(jump) < thresholds.contrast(width, width);
      at = is_corner ? static_cast<std::size_t>(corner) : at;
    }
    before.end = after.begin = at;
  }
}

void centre_edges(Segments& segments, const Measurement& trace) {
  // Noise makes the rise time seem longer than it is. So the edges also choose their own width.
  const auto longest = static_cast<std::size_t>(trace.rise);
  const double least_jump = trace.thresholds().contrast(longest, longest) / 2;
  Segments best = segments;
  double least = INFINITY;
  constexpr std::size_t growth_part = 3;  // each width that is tried is a third more than the last
  for (std::size_t reach = 0; reach <= longest; reach += 1 + reach / growth_part) {
    Segments moved = segments;
    double squares = 0;
    for (std::size_t k = 1; k < segments.size(); ++k) {
      const Segment& before = segments[k - 1];
      const Segment& after = segments[k];
      if (std::abs(jump_between(before, after)) > least_jump) {
        const Stretch around = Stretch{after.begin, after.begin}
                                   .widened(2 * longest, trace.values.size())
                                   .within({middle_of(before), middle_of(after)});
        const auto [at, misfit] = fit_edge(trace.values, before, after, reach, around);
        moved[k - 1].end = moved[k].begin = at;
        squares += misfit;
      }
    }
    if (squares < least) {
      least = squares;
      best = std::move(moved);
    }
  }
  segments = std::move(best);
}

void fit_settled(Segment& segment, double jump, const Measurement& trace) {
  const auto size = static_cast<double>(segment.size());
  const double time_constants = std::log(1 + std::abs(jump) / trace.noise.sigma());
  const double settling = trace.rise * time_constants / time_constants_in_rise;
  const double lead = std::ceil(edge_lead * trace.rise);
  if (size - settling - lead < least_fitted * size) {
    segment.fit =
        segment.sloped ? fit_outside_artefacts(segment, trace) : flattest_part(segment, trace);
    return;
  }
  const Stretch settled{segment.begin + static_cast<std::size_t>(settling),
                        segment.end - static_cast<std::size_t>(lead)};
  const std::size_t middle = settled.begin + settled.size() / 2;
  const LineFit early = fit_outside_artefacts({settled.begin, middle}, trace);
  segment.fit = fit_outside_artefacts({middle, settled.end}, trace);
  // A plateau that creeps has the level of its second half. An overshoot that rings averages out.
  constexpr double least_creep = 4;       // standard errors of a half
  constexpr double longest_ringing = 10;  // rise times
  const double creep = (segment.fit.mean_y - early.mean_y) * (jump < 0 ? -1 : 1);
  const double error = trace.noise.standard_error(middle - settled.begin + 1);
  if (segment.sloped ||
      (size < longest_ringing * trace.rise ? creep : std::abs(creep)) < least_creep * error) {
    segment.fit.add(early);
  }
}

}  // namespace nwbstim::inference
