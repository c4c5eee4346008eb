// The onset of a gentle ramp. Rounded to counts, the ramp stays at zero for many samples. But
// rounding errors average out along it, so a line that is fitted to all of its samples tells where
// it began.
#include "infer/ideal/onsets.hpp"

#include <numeric>

#include "infer/terms/fit_and_round.hpp"

namespace nwbstim::inference {
namespace {

/// Rounding to counts has a variance of a twelfth of a count squared.
constexpr double rounding_variances_per_count = 12;
/// Rounding errors are not quite independent, and average out over no more than so many samples.
constexpr double most_averaged = 1e4;
/// A line is fitted at two points, which lie this part of its length from its ends. Their errors
/// are then nearly independent, and this many times that of its mean.
constexpr std::size_t line_end_part = 5;
constexpr double line_point_error = 1.5;
/// In samples. Under a wave of this length, the mean of a level is better known than to a count.
/// The wave's own error makes its standard error this many times as large.
constexpr std::size_t fewest_dithered = 16;
constexpr double dithered_error = 2;
/// A round level was meant if such levels are this many counts apart, and a round onset if the ramp
/// rises by this many counts from one such time to the next. Chance then rarely explains it.
constexpr double meant_level_counts = 30;
constexpr double meant_onset_counts = 100;
/// In counts. A ramp that seems to start with a smaller jump may have started from zero.
constexpr double most_hidden_counts = 3;
/// In standard errors, how far the onset may be from where the line leaves zero.
constexpr double onset_errors = 2;

/// The lines of the pieces, with standard errors. Rounding averages out where the samples move.
std::vector<Target> lines_of(const Decomposition& decomposition, std::span<const double> rest,
                             const Clock& clock, double count) {
  const auto error_of = [&](double n) {
    return count / std::sqrt(rounding_variances_per_count * std::min(n, most_averaged));
  };
  std::vector<Target> targets;
  for (const Piece& piece : decomposition.pieces) {
    if (piece.curved) {
      continue;
    }
    Stretch moving;
    for (const Wave& wave : decomposition.waves) {
      moving = std::max(moving, wave.support.within(piece),
                        [](Stretch a, Stretch b) { return a.size() < b.size(); });
    }
    const auto n = static_cast<double>(piece.size());
    const std::size_t middle = piece.begin + piece.size() / 2;
    if (piece.slope != 0) {
      const double counts = std::abs(piece.slope) * n * clock.interval() / count;
      const double error =
          line_point_error *
          error_of(2 * moving.size() > piece.size() ? n : std::min(n, 1 + counts * counts));
      for (const std::size_t i : {piece.begin + piece.size() / line_end_part,
                                  piece.end - 1 - piece.size() / line_end_part}) {
        targets.push_back({i, piece.at(clock.time(i), clock), error});
      }
    } else if (moving.size() >= fewest_dithered) {
      const auto size = static_cast<double>(moving.size());
      const double sum = std::accumulate(&rest[moving.begin], rest.data() + moving.end, 0.0);
      targets.push_back({middle, sum / size, dithered_error * error_of(size)});
    } else {
      const RoundNumber round = roundest(piece.level, count / 2);
      const bool is_meant = round.spacing > meant_level_counts * count;
      targets.push_back(
          {middle, is_meant ? round.value : piece.level, error_of(is_meant ? most_averaged : 1)});
    }
  }
  return targets;
}

}  // namespace

bool place_onsets(Terms& terms, const Decomposition& decomposition, std::span<const double> values,
                  const Clock& clock, const Tolerance& tolerance) {
  const double count = tolerance.precision.step + tolerance.floor;
  const auto may_start_elsewhere = [&](const Term& term) {
    const double first_rise = term.slope.value * clock.interval();
    return term.form == Form::ramp && !term.at_boundary &&
           std::abs(term.amplitude.value - first_rise) < most_hidden_counts * count;
  };
  if (std::ranges::none_of(terms, may_start_elsewhere)) {
    return false;
  }
  Terms fitted;
  std::ranges::remove_copy_if(terms, std::back_inserter(fitted), &Term::is_wave);
  if (!fit_and_round(fitted,
                     lines_of(decomposition, decomposition.rest_of(values, clock), clock, count),
                     clock, Goal::fitted)) {
    return false;
  }
  bool moved = false;
  auto next = fitted.begin();
  for (Term& ramp : terms) {
    if (ramp.is_wave()) {
      continue;
    }
    const Term& line = *next++;
    if (!may_start_elsewhere(ramp)) {
      continue;
    }
    const RoundNumber start = clock.choose(ramp.start);
    const double per_count = count / std::abs(line.slope.value);
    const TimeEstimate zero = TimeEstimate::around(
        start.value - line.amplitude.value / line.slope.value,
        std::max(clock.interval() / 2,
                 onset_errors * line.amplitude.uncertainty / count * per_count));
    // Some rigs draw the line between rounded levels, which shifts it by up to half a count.
    const bool is_meant =
        start.spacing > meant_onset_counts * per_count && ramp.amplitude.value == 0;
    if (!is_meant && (clock.choose(zero).value != start.value || ramp.amplitude.value != 0)) {
      ramp.start = zero;
      ramp.amplitude.value = 0;
      moved = true;
    }
  }
  return moved;
}

}  // namespace nwbstim::inference
