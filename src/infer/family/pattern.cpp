#include "infer/family/pattern.hpp"

#include <nwbstim/rounding.hpp>

namespace nwbstim::inference {
namespace {

/// The types in order, with a mark where a component begins before an earlier one has ended.
std::string shape_of(const Components& components, double resolution) {
  std::string shape;
  double end = -formula::forever;
  for (const Component& component : components) {
    shape += component.begin_time() < end - resolution ? "+" : ",";
    shape += component.type().name;
    if (!component.components().empty()) {
      shape += "(" + shape_of(component.components(), resolution) + ")";
    }
    end = std::isfinite(component.end_time()) ? std::max(end, component.end_time()) : end;
  }
  return shape;
}

/// The middle one of the values, and the lower of the middle two.
double lower_median(std::vector<double> values) {
  const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

bool has_edge_near(const std::vector<double>& edges, double time, double margin) {
  const auto next = std::ranges::lower_bound(edges, time - margin);
  return next != edges.end() && *next <= time + margin;
}

bool has_biphasic_pulse(const Components& components) {
  return std::ranges::any_of(
      components, [](const Component& one) { return one.type().name == "biphasic_pulse"; });
}

using Timings = std::map<std::size_t, std::vector<double>>;

/// The number of sweeps after which the timing starts again, as it does when a family is repeated.
/// It takes two sweeps to show that. The largest number stands for never.
std::size_t period_of(const Timings& timings, double resolution) {
  const auto is_near = [&](double a, double b) { return std::abs(a - b) <= resolution; };
  for (std::size_t period = 2; period < timings.rbegin()->first; ++period) {
    std::size_t repeated = 0;
    const bool all_repeat = std::ranges::all_of(timings, [&](const auto& sweep) {
      const auto later = timings.find(sweep.first + period);
      repeated += later == timings.end() ? 0 : 1;
      return later == timings.end() || std::ranges::equal(sweep.second, later->second, is_near);
    });
    if (all_repeat && repeated >= 2) {
      return period;
    }
  }
  return std::numeric_limits<std::size_t>::max();
}

}  // namespace

Pattern::Pattern(OfOneShape /*tag*/, Descriptions members, double resolution)
    : members_(std::move(members)), resolution_(resolution) {
  Timings by_sweep;
  for (const auto& [sweep, components] : members_) {
    by_sweep.emplace(sweep, timing_of(components));
  }
  period_ = period_of(by_sweep, resolution_);
  std::vector<double> places;
  std::vector<std::vector<double>> timings;
  for (auto& [sweep, timing] : by_sweep) {
    places.push_back(static_cast<double>(sweep % period_));
    timings.push_back(std::move(timing));
  }
  // Medians give the line that most sweeps lie on, whatever an odd one does.
  for (std::size_t i = 0; i < timings.front().size(); ++i) {
    std::vector<double> values;
    std::vector<double> steps;
    for (std::size_t k = 0; k < timings.size(); ++k) {
      values.push_back(timings[k][i]);
      if (k > 0 && places[k] != places[k - 1]) {
        steps.push_back((values[k] - values[k - 1]) / (places[k] - places[k - 1]));
      }
    }
    const double usual = lower_median(values);
    const auto agreeing = std::ranges::count_if(
        values, [&](double value) { return std::abs(value - usual) <= resolution_; });
    const double step =
        2 * agreeing > std::ssize(values) || steps.empty() ? 0 : lower_median(steps);
    for (std::size_t k = 0; k < values.size(); ++k) {
      values[k] -= step * places[k];
    }
    trends_.push_back({lower_median(values), step});
  }
}

Pattern::Pattern(const Descriptions& sweeps, double resolution) {
  std::map<std::string, Descriptions> by_shape;
  for (const auto& sweep : sweeps) {
    by_shape[shape_of(sweep.second, resolution)].insert(sweep);
  }
  std::tuple<bool, std::size_t, bool, std::size_t, bool> best;
  for (auto& [shape, members] : by_shape) {
    Pattern candidate(OfOneShape{}, std::move(members), resolution);
    const Components& first = candidate.members_.begin()->second;
    const bool is_supported = candidate.is_supported_ = candidate.has_support_in(sweeps);
    // Two steps can say all that a biphasic pulse says, and also what it cannot.
    const decltype(best) rank{is_supported, is_supported ? edges_of(first, resolution).size() : 0,
                              !has_biphasic_pulse(first), candidate.members_.size(),
                              shape.find('+') == std::string::npos};
    if (members_.empty() || rank > best) {
      best = rank;
      *this = std::move(candidate);
    }
  }
}

/// Flat sweeps have no say.
bool Pattern::has_support_in(const Descriptions& sweeps) const {
  std::vector<std::ptrdiff_t> sightings(edges_of(members_.begin()->second, resolution_).size());
  std::ptrdiff_t others = 0;
  for (const auto& [sweep, own] : sweeps) {
    others += own.size() > 1 && !members_.contains(sweep) ? 1 : 0;
  }
  const std::ptrdiff_t needed = (others - std::ssize(members_) + 1) / 2;
  if (needed <= 0 || sightings.empty()) {
    return !sightings.empty();
  }
  std::ptrdiff_t within = 0;
  for (const auto& [sweep, own] : sweeps) {
    const auto expected = members_.contains(sweep) ? std::nullopt : at(sweep);
    within += expected && own.size() > 1 && has_edges_of(*expected, own, resolution_) ? 1 : 0;
    const std::vector<double> edges = edges_of(expected.value_or(Components{}), resolution_);
    if (edges.size() == sightings.size()) {
      const std::vector<double> own_edges = edges_of(own, 0);
      for (std::size_t i = 0; i < edges.size(); ++i) {
        sightings[i] += has_edge_near(own_edges, edges[i], resolution_) ? 1 : 0;
      }
    }
  }
  return std::ranges::min(sightings) >= needed ||
         (members_.size() > 1 && is_fixed() && within >= needed);
}

bool Pattern::has_shape(const Components& components) const {
  return shape_of(components, resolution_) == shape_of(members_.begin()->second, resolution_);
}

bool Pattern::has_timing(const Components& components, std::size_t sweep) const {
  return has_shape(components) && timing_of(components) == timing_at(sweep);
}

bool Pattern::is_fixed() const {
  return std::ranges::all_of(trends_, [](const Trend& trend) { return trend.step == 0; });
}

std::vector<double> Pattern::timing_at(std::size_t sweep) const {
  std::vector<double> timing;
  for (const auto& [first, step] : trends_) {
    const double change = step * static_cast<double>(sweep % period_);
    timing.push_back(
        step == 0 ? first
                  : round_decimal(first + change,
                                  std::max({std::abs(first), std::abs(change), std::abs(step)}),
                                  timing_digits));
  }
  return timing;
}

std::optional<Components> Pattern::at(std::size_t sweep) const try {
  return with_timing(members_.begin()->second, timing_at(sweep));
} catch (const ComponentError&) {
  return std::nullopt;
}

bool has_edges_of(const Components& expected, const Components& own, double margin) {
  const std::vector<double> edges = edges_of(expected, 0);
  return std::ranges::all_of(edges_of(own, 0),
                             [&](double edge) { return has_edge_near(edges, edge, margin); });
}

}  // namespace nwbstim::inference
