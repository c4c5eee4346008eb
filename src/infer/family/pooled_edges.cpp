#include "infer/family/pooled_edges.hpp"

#include <nwbstim/rounding.hpp>
#include <utility>

#include "infer/measured/edges.hpp"

namespace nwbstim::inference {
namespace {

/// In units of the resolution, how far the window reaches to either side. Its outer parts then lie
/// on the settled levels.
constexpr double window_reach = 8;
/// The levels before and after an edge come from this share of the window at either end.
constexpr std::size_t parts_of_window = 4;

bool has_free_end(const Component& component) {
  return component.type().name == "square_pulse" || component.type().name == "ramp";
}

std::pair<double, double> outer_levels(std::span<const double> window) {
  const std::size_t n = window.size() / parts_of_window;
  const auto mean = [&](std::span<const double> part) {
    return std::reduce(part.begin(), part.end()) / static_cast<double>(n);
  };
  return {mean(window.first(n)), mean(window.last(n))};
}

}  // namespace

PooledEdges::PooledEdges(const std::vector<double>& shared, const Components& components,
                         double resolution, const Clock& clock)
    : clock_(clock), resolution_(resolution) {
  const std::vector<double> all = edges_of(components, 0);
  const PreparedStimulus waveform{Stimulus(components)};
  for (const double time : shared) {
    double reach = std::min({window_reach * resolution, time, clock.time(clock.size()) - time});
    for (const double other : all) {
      const double distance = std::abs(other - time);
      reach = distance > clock.interval() ? std::min(reach, distance / 2) : reach;
    }
    const auto change = [&](double within) {
      return std::abs(waveform.at(time + within) - waveform.at(time - within));
    };
    const Stretch around{clock.sample_at(time - reach), clock.sample_at(time + reach)};
    const bool is_jump = reach > 0 && around.size() >= parts_of_window &&
                         2 * change(clock.interval()) > change(reach);
    edges_.push_back({time, is_jump ? around : Stretch{}, Column(is_jump ? around.size() : 0)});
  }
}

void PooledEdges::add(const Trace& sweep) {
  if (sweep.rate != clock_.rate() || std::cmp_not_equal(sweep.n_samples, clock_.size())) {
    return;
  }
  for (Edge& edge : edges_) {
    Column window(edge.around.size());
    if (window.empty()) {
      continue;
    }
    sweep.read_samples(static_cast<std::int64_t>(edge.around.begin), window);
    if (std::isfinite(std::reduce(window.begin(), window.end()))) {
      const auto [before, after] = outer_levels(window);
      for (std::size_t i = 0; i < window.size(); ++i) {
        edge.sum[i] += (after - before) * (window[i] - before);
      }
    }
  }
}

std::vector<double> PooledEdges::times() const {
  std::vector<double> times;
  for (const Edge& edge : edges_) {
    double time = edge.time;
    if (!edge.sum.empty()) {
      const auto [before, after] = outer_levels(edge.sum);
      const std::size_t at = best_boundary(edge.sum, {{}, false, {.mean_y = before}},
                                           {{}, false, {.mean_y = after}}, {0, edge.sum.size()});
      time = clock_.choose(clock_.edge(edge.around.begin + at)).value;
    }
    times.push_back(std::abs(time - edge.time) <= resolution_ ? time : edge.time);
  }
  return times;
}

std::vector<double> outer_edges(const Components& components) {
  std::vector<double> edges;
  for (const Component& component : std::span(components).subspan(1)) {
    edges.push_back(component.start_time());
    if (has_free_end(component)) {
      edges.push_back(component.end_time());
    }
  }
  return edges;
}

Components with_edges_on(const Components& components, const std::vector<double>& times,
                         double resolution) {
  const auto moved = [&](double edge) {
    const auto distance = [&](double time) { return std::abs(time - edge); };
    const auto nearest = std::ranges::min_element(times, {}, distance);
    return nearest != times.end() && distance(*nearest) <= resolution ? *nearest : edge;
  };
  Components changed{components.front()};
  for (const Component& component : std::span(components).subspan(1)) {
    Component::Draft draft = component.draft();
    draft.start_time = moved(component.start_time());
    if (has_free_end(component)) {
      const double end = moved(component.end_time());
      set(draft.parameters, "duration", round_decimal(end - draft.start_time, end, timing_digits));
    }
    changed.emplace_back(std::move(draft));
  }
  return changed;
}

}  // namespace nwbstim::inference
