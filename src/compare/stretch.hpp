#pragma once

#include <algorithm>
#include <cstddef>

namespace nwbstim::comparison {

/// The samples [begin, end).
struct Stretch {
  std::size_t begin = 0;
  std::size_t end = 0;

  [[nodiscard]] std::size_t size() const { return end - begin; }
  [[nodiscard]] bool overlaps(const Stretch& other) const {
    return begin < other.end && other.begin < end;
  }
  [[nodiscard]] bool empty() const { return begin == end; }
  [[nodiscard]] bool contains(std::size_t i) const { return begin <= i && i < end; }
  /// The part that lies in the other as well.
  [[nodiscard]] Stretch within(const Stretch& other) const {
    return overlaps(other) ? Stretch{std::max(begin, other.begin), std::min(end, other.end)}
                           : Stretch{};
  }
  /// Both, and what lies between them.
  [[nodiscard]] Stretch with(const Stretch& other) const {
    return empty() ? other : Stretch{std::min(begin, other.begin), std::max(end, other.end)};
  }
  /// How many samples lie between them.
  [[nodiscard]] std::size_t distance(const Stretch& other) const {
    return overlaps(other) ? 0 : std::max(begin, other.begin) - std::min(end, other.end);
  }
  /// With `n` samples more on each side, of a trace that has `total`.
  [[nodiscard]] Stretch widened(std::size_t n, std::size_t total) const {
    return {begin - std::min(begin, n), std::min(end + n, total)};
  }
  bool operator==(const Stretch&) const = default;
};

}  // namespace nwbstim::comparison
