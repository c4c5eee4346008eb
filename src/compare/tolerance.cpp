#include "compare/tolerance.hpp"

namespace nwbstim::comparison {

void LatticeFinder::add(std::span<const double> samples) {
  for (const double value : samples) {
    if (has_enough()) {
      return;
    }
    if (!std::isfinite(value)) {
      continue;
    }
    const double change = levels_.empty() ? 0 : value - levels_.back();
    if (change != 0 || levels_.empty()) {
      stutters_ += std::abs(change - last_change_) > 0.02 * std::abs(change) ? 1 : 0;
      levels_.push_back(value);
    }
    last_change_ = change;
  }
}

double LatticeFinder::step(const Tolerance& tolerance) {
  // The samples of an exact ramp lie on a lattice too, but advance evenly.
  constexpr std::size_t fewest_levels = 48;
  if (levels_.size() < fewest_levels || stutters_ < levels_.size() / 10) {
    return 0;
  }
  std::ranges::sort(levels_);
  levels_.erase(std::unique(levels_.begin(), levels_.end()), levels_.end());
  if (levels_.size() < fewest_levels) {
    return 0;
  }
  std::vector<double> gaps(levels_.size() - 1);
  std::transform(levels_.begin() + 1, levels_.end(), levels_.begin(), gaps.begin(), std::minus<>());
  std::ranges::sort(gaps);
  double step = gaps.front();
  if (step < 4 * std::max(tolerance.still(levels_.front()), tolerance.still(levels_.back()))) {
    return 0;
  }
  double length = 0;
  double counts = 0;
  for (const double gap : gaps) {
    const double count = std::round(gap / step);
    if (std::abs(gap - count * step) > 0.1 * step) {
      return 0;
    }
    length += gap;
    counts += count;
    step = length / counts;
  }
  return step;
}

}  // namespace nwbstim::comparison
