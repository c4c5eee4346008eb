// Fits one period to edges that recur. The time of an edge is a straight line over the number of
// its repetition, and the period is the slope of that line. It has to pass through the range of
// each time.
#include "infer/terms/period_fit.hpp"

#include "compare/statistics.hpp"

namespace nwbstim::inference {
namespace {

/// This part of the range of periods is left out at each end, where the edges would have no room.
constexpr double period_margin_part = 50;
/// In intervals. A round period that is this near to the fitted one gives evenly spaced samples.
constexpr double even_spacing_margin = 1e-4;
/// A frequency is a typed one up to this grade, as 125 Hz is. A finer one, or one that competes
/// with such a period, has to be rounder than the period by as many grades.
constexpr int typed_frequency_grade = 3;

}  // namespace

bool PeriodFit::add(std::size_t edge, std::size_t repetition, const TimeEstimate& moment) {
  const auto k = static_cast<double>(repetition);
  Corridor& corridor = corridors_[edge];
  if ((!occurrences_[edge].empty() && std::isfinite(longest_) && !due(edge, k).overlaps(moment)) ||
      !corridor.add(k, moment.low, moment.high)) {
    return false;
  }
  if (!occurrences_[edge].empty()) {
    const double shortest = std::max(shortest_, corridor.least_slope());
    const double longest = std::min(longest_, corridor.greatest_slope());
    if (shortest > longest) {
      return false;
    }
    shortest_ = shortest;
    longest_ = longest;
  }
  occurrences_[edge].push_back({k, moment});
  return true;
}

TimeEstimate PeriodFit::due(std::size_t edge, double repetition) const {
  const auto& occurrences = occurrences_[edge];
  const Occurrence& nearest =
      repetition < occurrences.front().repetition ? occurrences.front() : occurrences.back();
  const double steps = repetition - nearest.repetition;
  return {nearest.moment.best + steps * (shortest_ + longest_) / 2,
          nearest.moment.low + std::min(steps * shortest_, steps * longest_),
          nearest.moment.high + std::max(steps * shortest_, steps * longest_)};
}

TimeEstimate PeriodFit::periods() const {
  double xx = 0;
  double xy = 0;
  for (const auto& occurrences : occurrences_) {
    LineFit fit;
    for (const Occurrence& occurrence : occurrences) {
      fit.add(occurrence.repetition, occurrence.moment.best);
    }
    xx += fit.xx;
    xy += fit.xy;
  }
  const double margin = (longest_ - shortest_) / period_margin_part;
  const double low = shortest_ + margin;
  const double high = longest_ - margin;
  return {std::clamp(xy / xx, low, high), low, high};
}

double PeriodFit::period(const Clock& clock) const {
  const TimeEstimate range = periods();
  const RoundNumber time = clock.choose(range);
  if (!(range.low > 0)) {
    return range.best;
  }
  const RoundNumber frequency = roundest(1 / range.best, 1 / range.high, 1 / range.low);
  const bool evenly_spaced =
      std::abs(time.value - range.best) < even_spacing_margin * clock.interval();
  const int handicap =
      evenly_spaced || frequency.grade > typed_frequency_grade ? typed_frequency_grade : 0;
  return frequency.grade + handicap < time.grade ? 1 / frequency.value : time.value;
}

TimeEstimate PeriodFit::first(std::size_t edge, double period) const {
  TimeEstimate all{0, -formula::forever, formula::forever};
  for (const Occurrence& occurrence : occurrences_[edge]) {
    const TimeEstimate moment = occurrence.moment - occurrence.repetition * period;
    all = {all.best + moment.best, std::max(all.low, moment.low), std::min(all.high, moment.high)};
  }
  all.high = std::max(all.low, all.high);
  all.best =
      std::clamp(all.best / static_cast<double>(occurrences_[edge].size()), all.low, all.high);
  return all;
}

}  // namespace nwbstim::inference
