// Finds the size of a count in floating-point samples. If they are counts, each gap between two of
// their levels is a whole multiple of the smallest gap.
#include "compare/tolerance.hpp"

namespace nwbstim::comparison {
namespace {

/// A change is uneven if it differs from the one before by this share, which is more than rounding.
constexpr double least_unevenness = 0.02;
/// The samples of an exact ramp lie on a lattice too, but advance evenly. Counts are uneven at
/// least once in this many changes.
constexpr std::size_t changes_per_uneven_one = 10;
/// In tolerances. A finer lattice is only that of the floating-point numbers.
constexpr double least_lattice_step = 4;
/// In counts, how far a gap may be from a whole number of them.
constexpr double most_lattice_error = 0.1;

}  // namespace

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
      uneven_changes_ +=
          std::abs(change - last_change_) > least_unevenness * std::abs(change) ? 1 : 0;
      levels_.push_back(value);
    }
    last_change_ = change;
  }
}

double LatticeFinder::step(const Tolerance& tolerance) {
  if (levels_.size() < fewest_levels || uneven_changes_ < levels_.size() / changes_per_uneven_one) {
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
  if (step < least_lattice_step * std::max(tolerance.on_plateau(levels_.front()),
                                           tolerance.on_plateau(levels_.back()))) {
    return 0;
  }
  double length = 0;
  double counts = 0;
  for (const double gap : gaps) {
    const double count = std::round(gap / step);
    if (std::abs(gap - count * step) > most_lattice_error * step) {
      return 0;
    }
    length += gap;
    counts += count;
    step = length / counts;
  }
  return step;
}

}  // namespace nwbstim::comparison
