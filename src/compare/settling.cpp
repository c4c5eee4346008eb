// The allowance after each described edge. The model of an edge is a filter's response, which fades
// with the rise time, and a slow creep, whose time constant is unknown.
#include "compare/settling.hpp"

#include <numbers>

namespace nwbstim::comparison {
namespace {

/// In samples, how far rounding and noise may move a single edge.
constexpr std::size_t edge_jitter = 2;
/// A change is an edge, and not part of a slope, if it is this many times that beside it.
constexpr double least_edge_ratio = 4;

Column edge_allowance(const Column& changes, double rise) {
  const std::size_t n = changes.size();
  // A filter's response dies away after an edge, and sets in about twice as fast before it.
  const double fading = std::exp(-1 / rise);
  Column allowance(n);
  double tail = 0;
  for (std::size_t i = 0; i < n; ++i) {
    const std::size_t begin = i + 1 - std::min(i + 1, edge_jitter);
    const std::size_t end = std::min(i + 1 + edge_jitter, n);
    tail = begin > 0 ? (tail + changes[begin - 1]) * fading : 0;
    tail = std::isnormal(tail) ? tail : 0;  // arithmetic on smaller numbers is slow
    allowance[i] = tail + std::reduce(&changes[begin], changes.data() + end);
  }
  tail = 0;
  for (std::size_t i = n; i-- > edge_jitter + 1;) {
    tail = (tail + changes[i]) * fading * fading;
    tail = std::isnormal(tail) ? tail : 0;
    allowance[i - edge_jitter - 1] += tail;
  }
  return allowance;
}

struct Edge {
  std::size_t at = 0;
  double height = 0;
  double plateau = 1;  ///< samples until the next edge

  [[nodiscard]] double creep(std::size_t i) const {
    const double shrinking = (most_creep / most_lasting_creep - 1) * static_cast<double>(i - at);
    return height * most_creep * plateau / (plateau + shrinking);
  }
  /// At time t, an exponential moves by at most 1 / (e t) of its size, whatever its time constant.
  /// A straight creep moves evenly over the plateau.
  [[nodiscard]] double speed(std::size_t i) const {
    const auto since = static_cast<double>(i - at + 1);
    const double time = std::numbers::e * since;
    return height * most_creep / (since <= plateau ? std::min(time, plateau) : time);
  }
};

std::vector<Edge> edges_of(const Column& changes) {
  const std::size_t n = changes.size();
  std::vector<Edge> edges;
  for (std::size_t i = 1; i < n; ++i) {
    if (changes[i] > least_edge_ratio * std::min(changes[i - 1], i + 1 < n ? changes[i + 1] : 0)) {
      edges.push_back({i, changes[i], static_cast<double>(n - i)});
    }
  }
  // A small pulse on a plateau does not end it.
  std::vector<std::size_t> open;
  double last_plateau = 0;
  for (std::size_t k = 0; k < edges.size(); ++k) {
    while (!open.empty() && edges[k].height > most_creep * edges[open.back()].height) {
      last_plateau = edges[open.back()].plateau =
          static_cast<double>(edges[k].at - edges[open.back()].at);
      open.pop_back();
    }
    // If the end of the sweep cuts this plateau short, it may settle as slowly as the one before.
    edges[k].plateau = std::max(edges[k].plateau, last_plateau);
    open.push_back(k);
  }
  return edges;
}

}  // namespace

Settling::Settling(std::span<const double> described, double rise)
    : creep(described.size()), cumulative_creep(described.size()) {
  Column changes(described.size());
  for (std::size_t i = 1; i < described.size(); ++i) {
    changes[i] = std::abs(described[i] - described[i - 1]);
  }
  edge = edge_allowance(changes, rise);

  // Two edges count at each sample: the latest, and the earlier one that has most creep left.
  const std::vector<Edge> edges = edges_of(changes);
  Edge latest;
  Edge earlier;
  for (std::size_t i = 1, next = 0; i < described.size(); ++i) {
    if (next < edges.size() && edges[next].at == i) {
      earlier = latest.creep(i) > earlier.creep(i) ? latest : earlier;
      latest = edges[next++];
    }
    creep[i] = latest.creep(i);
    double speed = latest.speed(i);
    if (earlier.height > latest.height) {  // a lower edge that is also older has less left
      creep[i] = std::max(creep[i], earlier.creep(i));
      speed = std::max(speed, earlier.speed(i));
    }
    cumulative_creep[i] = cumulative_creep[i - 1] + speed;
  }
}

}  // namespace nwbstim::comparison
