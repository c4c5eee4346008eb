// Chooses the windows in which waves are looked for. A smooth wave has a tiny fourth difference, so
// the edges of pulses and ramps on it stand out, and part the curve into smooth segments.
#include "infer/waves/windows.hpp"

#include "compare/statistics.hpp"

namespace nwbstim::inference {
namespace {

/// In samples. A shorter window has too few for the numbers of a chirp and a line.
constexpr std::size_t shortest_window = 16;
/// In samples. The usual roughness is taken from blocks of this length, since a chirp's changes. It
/// is this quantile, which a few edges in the block do not move.
constexpr std::size_t roughness_block = 48;
constexpr double usual_roughness = 0.6;
/// An edge is this many times as rough as is usual, and this many tolerances more. Rounding alone
/// gives a fourth difference of up to 16 half counts, which is 10 tolerances.
constexpr double edge_roughness = 8;
constexpr double rounding_roughness = 12;

void add_windows(std::vector<Stretch>& windows, Stretch stretch, Effort effort) {
  // Each length is this part of the one before, and is tried at evenly spaced places, the middle
  // first.
  const std::size_t shrinking = effort == Effort::quick ? 3 : 2;
  const std::size_t gaps = effort == Effort::quick ? 2 : 4;  // between those places
  windows.push_back(stretch);
  for (std::size_t size = stretch.size() / shrinking; size >= shortest_window; size /= shrinking) {
    for (std::size_t k = 0; k <= gaps; ++k) {
      const std::size_t begin =
          stretch.begin + (stretch.size() - size) * ((k + gaps / 2) % (gaps + 1)) / gaps;
      windows.push_back({begin, begin + size});
    }
  }
}

}  // namespace

StraightSegments smooth_segments(std::span<const double> y, Stretch curve, double tolerance) {
  const auto roughness = [&](std::size_t i) {
    return std::abs(y[i - 2] - 4 * y[i - 1] + 6 * y[i] - 4 * y[i + 1] + y[i + 2]);
  };
  StraightSegments segments{{curve}};
  Column sizes;
  for (std::size_t at = curve.begin + 2; at + 2 < curve.end; at += roughness_block) {
    const std::size_t end = std::min(at + roughness_block, curve.end - 2);
    sizes.clear();
    for (std::size_t i = std::max(curve.begin + 2 + roughness_block, end) - roughness_block;
         i < end; ++i) {
      sizes.push_back(roughness(i));
    }
    if (std::ranges::max(sizes) <= rounding_roughness * tolerance) {
      continue;
    }
    const double limit =
        edge_roughness * quantile(sizes, usual_roughness) + rounding_roughness * tolerance;
    for (std::size_t i = at; i < end; ++i) {
      if (roughness(i) > limit) {
        segments.back().end = i;
        segments.push_back({{i + 1, curve.end}});
      }
    }
  }
  std::erase_if(segments,
                [](const StraightSegment& segment) { return segment.size() < shortest_segment; });
  return segments;
}

std::vector<Stretch> windows_in(Stretch curve, Stretch longest, Effort effort) {
  std::vector<Stretch> windows;
  add_windows(windows, longest, effort);
  constexpr double most_of_curve = 0.75;  // the curve then has nearly the same windows
  if (static_cast<double>(longest.size()) < most_of_curve * static_cast<double>(curve.size())) {
    add_windows(windows, curve, effort);
  }
  std::ranges::stable_sort(windows, std::greater<>(), &Stretch::size);
  return windows;
}

}  // namespace nwbstim::inference
