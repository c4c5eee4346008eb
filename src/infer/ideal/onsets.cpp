#include "infer/ideal/onsets.hpp"

#include <numeric>

#include "infer/terms/fit_and_round.hpp"

namespace nwbstim::inference {
namespace {

/// The lines of the pieces, with standard errors. Rounding averages out where the samples move.
std::vector<Target> lines_of(const Decomposition& decomposition, std::span<const double> rest,
                             const Clock& clock, double count) {
  const auto error_of = [&](double n) { return count / std::sqrt(12 * std::min(n, 1e4)); };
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
          1.5 * error_of(2 * moving.size() > piece.size() ? n : std::min(n, 1 + counts * counts));
      for (const std::size_t i :
           {piece.begin + piece.size() / 5, piece.end - 1 - piece.size() / 5}) {
        targets.push_back({i, piece.at(clock.time(i), clock), error});
      }
    } else if (moving.size() >= 16) {
      const auto size = static_cast<double>(moving.size());
      const double sum = std::accumulate(&rest[moving.begin], rest.data() + moving.end, 0.0);
      targets.push_back({middle, sum / size, 2 * error_of(size)});
    } else {
      const RoundNumber round = roundest(piece.level, count / 2);
      const bool is_meant = round.spacing > 30 * count;
      targets.push_back(
          {middle, is_meant ? round.value : piece.level, error_of(is_meant ? 1e4 : 1)});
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
           std::abs(term.amplitude.value - first_rise) < 3 * count;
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
        std::max(clock.interval() / 2, 2 * line.amplitude.uncertainty / count * per_count));
    // Some rigs draw the line between rounded levels, which shifts it by up to half a count.
    const bool is_meant = start.spacing > 100 * per_count && ramp.amplitude.value == 0;
    if (!is_meant && (clock.choose(zero).value != start.value || ramp.amplitude.value != 0)) {
      ramp.start = zero;
      ramp.amplitude.value = 0;
      moved = true;
    }
  }
  return moved;
}

}  // namespace nwbstim::inference
