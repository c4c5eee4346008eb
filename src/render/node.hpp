#pragma once

#include <algorithm>
#include <cmath>
#include <nwbstim/render.hpp>

#include "model/siblings.hpp"
#include "render/random.hpp"

namespace nwbstim {

/// Stretches of time by position, to find those near an interval without looking at the others.
class IntervalIndex {
 public:
  IntervalIndex() = default;
  explicit IntervalIndex(const std::vector<Component>& components);

  /// Calls `visit(position)`, in order, for each stretch that touches [from, to].
  template <class Visit>
  void for_each(double from, double to, const Visit& visit, std::size_t at = 1) const {
    if (at >= tree_.size() || tree_[at].first > to || tree_[at].second < from ||
        tree_[at].first > tree_[at].second) {
      return;
    }
    if (at >= tree_.size() / 2) {
      visit(at - tree_.size() / 2);
    } else {
      for_each(from, to, visit, 2 * at);
      for_each(from, to, visit, 2 * at + 1);
    }
  }

 private:
  std::vector<std::pair<double, double>> tree_;  // a binary heap; each entry spans its two below
};

/// A component with what it takes to find its parts quickly.
struct Node {
  /// Throws CheckError if the component, or one inside it, has no waveform.
  explicit Node(const Component& source);
  explicit Node(const Stimulus& stimulus);

  std::optional<Component> component;  ///< absent for the stimulus itself
  const Formula* formula;
  double start_time = 0;
  std::vector<Node> children;
  IntervalIndex index;
  /// From the first beginning of a child to the last end.
  std::pair<double, double> motif{};
  /// For each segment, the edges before and after its chain of joined segments.
  std::vector<std::pair<double, double>> chains;
  std::shared_ptr<const HeldValues> values;           ///< of a formula of held values
  std::shared_ptr<const std::vector<double>> events;  ///< of a random train
};

/// The repetitions k, as a half-open range, whose `extent + k * interval` may touch [from, to].
inline std::pair<std::uint64_t, std::uint64_t> repetitions_near(std::pair<double, double> extent,
                                                                double interval,
                                                                std::uint64_t count, double from,
                                                                double to) {
  if (count == 1) {
    return {0, 1};
  }
  const auto clamped = [&](double k) {
    return k > 0 ? static_cast<std::uint64_t>(std::min(k, static_cast<double>(count))) : 0;
  };
  return {clamped(std::floor((from - extent.second) / interval)),
          clamped(std::floor((to - extent.first) / interval) + 2)};
}

/// Calls `visit(segment, shift, position)`, in order, for the segments that may touch [from, to].
/// `shift` is the start of the segment's repetition.
template <class Visit>
void for_each_segment(const formula::Segments& segments, double from, double to,
                      const Visit& visit) {
  const auto& pattern = segments.pattern;
  if (pattern.empty()) {
    return;
  }
  to = std::min(to, segments.duration);
  const auto [first, last] = repetitions_near({pattern.front().begin, pattern.back().end},
                                              segments.period, segments.count, from, to);
  for (std::uint64_t k = first; k < last; ++k) {
    const double shift = static_cast<double>(k) * segments.period;
    auto segment =
        std::ranges::partition_point(pattern, [&](const auto& s) { return shift + s.end < from; });
    for (; segment != pattern.end() && shift + segment->begin <= to; ++segment) {
      visit(*segment, shift, static_cast<std::size_t>(segment - pattern.begin()));
    }
  }
}

/// Calls `visit(origin)`, in order, for each repetition of the node's children that may touch
/// [from, to]. All times are absolute; `start` is the node's own.
template <class Visit>
void for_each_repetition(const Node& node, double start, double from, double to,
                         const Visit& visit) {
  if (node.events) {
    auto event =
        std::ranges::lower_bound(*node.events, from - start - node.motif.second - time_slack);
    for (; event != node.events->end() && *event <= to - start - node.motif.first + time_slack;
         ++event) {
      visit(start + *event);
    }
    return;
  }
  const auto& combination = std::get<formula::Combination>(*node.formula);
  const auto [first, last] = repetitions_near(node.motif, combination.interval, combination.count,
                                              from - start, to - start);
  for (std::uint64_t k = first; k < last; ++k) {
    visit(start + static_cast<double>(k) * combination.interval);
  }
}

/// Calls `visit(child, origin)`, in the order of summing, for each child in each of those
/// repetitions that may touch [from, to].
template <class Visit>
void for_each_child(const Node& node, double start, double from, double to, const Visit& visit) {
  for_each_repetition(node, start, from, to, [&](double origin) {
    node.index.for_each(from - origin, to - origin,
                        [&](std::size_t i) { visit(node.children[i], origin); });
  });
}

/// Fills `out` with the node's samples from `first` on.
void render_samples(const Node& root, double rate, std::int64_t first, std::span<double> out);

/// A time at which to evaluate formulas, and the time that decides which of them apply. They differ
/// where a limit is wanted: the value that a ramp reaches at its end, which it never takes.
struct Instant {
  double time;
  double selector;
};

/// The value of a node whose parent starts at `origin`.
double evaluate(const Node& node, double origin, Instant instant);

/// The rate of a node of held values. Throws InputError if it was left to the series.
double held_rate(const Node& node);

/// The sum of a node's children, before an operator is applied to it.
double sum_of_children(const Node& node, double start, Instant instant);

}  // namespace nwbstim
