// Fits a staircase by finding change points: each stretch is cut where the means of two adjoining
// windows differ significantly, for windows of 1, 2, 4, … samples.
#include "compare/staircase.hpp"

#include "compare/running_sum.hpp"

namespace nwbstim::comparison {
namespace {

/// The contrast at a sample in units of its threshold. The windows end where the stretch does.
double significance(const RunningSum& sums, Stretch stretch, std::size_t at, std::size_t width,
                    const Thresholds& thresholds) {
  const std::size_t left = std::min(width, at - stretch.begin);
  const std::size_t right = std::min(width, stretch.end - at);
  return std::abs(sums.mean(at, at + right) - sums.mean(at - left, at)) /
         (stair_sensitivity * thresholds.contrast(left, right));
}

/// Appends the parts into which windows of one length cut a stretch.
void cut(const RunningSum& sums, Stretch rest, std::size_t width, const Thresholds& thresholds,
         std::vector<Stretch>& parts) {
  const std::size_t stride = stride_for(width);
  const double least = stair_sensitivity * thresholds.contrast(width, width);
  for (std::size_t at = rest.begin + stride; at < rest.end; at += stride) {
    const bool is_inside = at >= rest.begin + width && at + width <= rest.end;
    if (is_inside ? std::abs(sums.contrast(at, width)) <= least
                  : significance(sums, rest, at, width, thresholds) <= 1) {
      continue;
    }
    // The change that was sensed lies within the right window.
    const std::size_t end = std::min(at + width, rest.end);
    double best = 0;
    for (std::size_t i = at - stride + 1; i < end; ++i) {
      if (const double here = significance(sums, rest, i, width, thresholds); here > best) {
        best = here;
        at = i;
      }
    }
    parts.push_back({rest.begin, at});
    rest.begin = at;
  }
  parts.push_back(rest);
}

}  // namespace

Staircase fit_staircase(std::span<const double> values, const Thresholds& thresholds) {
  const RunningSum sums(values);
  std::vector<Stretch> parts{{0, values.size()}};
  for (std::size_t width = 1; width <= thresholds.widest(); width *= 2) {
    std::vector<Stretch> finer;
    for (const Stretch& part : parts) {
      cut(sums, part, width, thresholds, finer);
    }
    parts = std::move(finer);
  }
  Staircase stairs;
  stairs.reserve(parts.size());
  for (const Stretch& part : parts) {
    stairs.push_back({part, sums.mean(part.begin, part.end)});
  }
  return stairs;
}

Column residual_of(std::span<const double> values, const Staircase& stairs) {
  Column residual(values.size());
  for (const Stair& stair : stairs) {
    for (std::size_t i = stair.begin; i < stair.end; ++i) {
      residual[i] = values[i] - stair.level;
    }
  }
  return residual;
}

}  // namespace nwbstim::comparison
