#include "infer/waves/windows.hpp"

#include "compare/statistics.hpp"

namespace nwbstim::inference {
namespace {

void add_windows(std::vector<Stretch>& windows, Stretch stretch, Effort effort) {
  constexpr std::size_t shortest_window = 16;
  const std::size_t gaps = effort == Effort::quick ? 2 : 4;
  windows.push_back(stretch);
  for (std::size_t size = stretch.size();
       (size = effort == Effort::quick ? size / 3 : size / 2) >= shortest_window;) {
    for (std::size_t k = 0; k <= gaps; ++k) {
      const std::size_t begin =
          stretch.begin + (stretch.size() - size) * ((k + gaps / 2) % (gaps + 1)) / gaps;
      windows.push_back({begin, begin + size});
    }
  }
}

}  // namespace

StraightSegments smooth_segments(std::span<const double> y, Stretch curve, double tolerance) {
  constexpr std::size_t block = 48;
  const auto roughness = [&](std::size_t i) {
    return std::abs(y[i - 2] - 4 * y[i - 1] + 6 * y[i] - 4 * y[i + 1] + y[i + 2]);
  };
  StraightSegments segments{{curve}};
  Column sizes;
  for (std::size_t at = curve.begin + 2; at + 2 < curve.end; at += block) {
    const std::size_t end = std::min(at + block, curve.end - 2);
    sizes.clear();
    for (std::size_t i = std::max(curve.begin + 2 + block, end) - block; i < end; ++i) {
      sizes.push_back(roughness(i));
    }
    if (std::ranges::max(sizes) <= 12 * tolerance) {
      continue;
    }
    const double limit = 8 * quantile(sizes, 0.6) + 12 * tolerance;
    for (std::size_t i = at; i < end; ++i) {
      if (roughness(i) > limit) {
        segments.back().end = i;
        segments.push_back({{i + 1, curve.end}});
      }
    }
  }
  std::erase_if(segments, [](const StraightSegment& segment) { return segment.size() < 6; });
  return segments;
}

std::vector<Stretch> windows_in(Stretch curve, Stretch longest, Effort effort) {
  std::vector<Stretch> windows;
  add_windows(windows, longest, effort);
  if (4 * longest.size() < 3 * curve.size()) {
    add_windows(windows, curve, effort);
  }
  std::ranges::stable_sort(windows, std::greater<>(), &Stretch::size);
  return windows;
}

}  // namespace nwbstim::inference
