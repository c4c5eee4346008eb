#include "infer/onsets.hpp"

#include "infer/settle.hpp"

namespace nwbstim::inference {
namespace {

/// The lines of the pieces, with standard errors. Rounding averages out where the samples move.
std::vector<Target> lines_of(const Outline& outline, const Clock& clock, double count) {
  const double rounding = count / std::sqrt(12.0);
  std::vector<Target> targets;
  for (const Piece& piece : outline.pieces) {
    if (piece.curved) {
      continue;
    }
    const auto n = static_cast<double>(piece.size());
    const bool under_wave = std::ranges::any_of(
        outline.waves, [&](auto& wave) { return 2 * wave.support.within(piece).size() > piece.size(); });
    const double counts = std::abs(piece.slope) * n * clock.interval() / count;
    const double error = rounding * std::max(0.01, 1 / std::sqrt(under_wave ? n : std::min(n, 1 + counts * counts)));
    if (piece.slope != 0) {
      for (const std::size_t i : {piece.begin + piece.size() / 5, piece.end - 1 - piece.size() / 5}) {
        targets.push_back({i, piece.at(clock.time(i), clock), 1.5 * error});
      }
    } else if (const RoundNumber round = roundest(piece.level, count / 2);
               !under_wave && round.spacing > 30 * count) {
      targets.push_back({piece.begin + piece.size() / 2, round.value, rounding / 100});
    } else {
      targets.push_back({piece.begin + piece.size() / 2, piece.level, error});
    }
  }
  return targets;
}

}  // namespace

bool place_onsets(Terms& terms, const Outline& outline, const Clock& clock,
                  const Tolerance& tolerance) {
  const double count = tolerance.precision.step;
  const auto is_gentle = [&](const Term& term) {
    return term.form == Form::ramp && !term.at_boundary &&
           std::abs(term.amplitude.value) < 2 * count &&
           std::abs(term.slope.value) * clock.interval() < 2 * count;
  };
  if (std::ranges::none_of(terms, is_gentle)) {
    return false;
  }
  Terms fitted;
  std::ranges::remove_copy_if(terms, std::back_inserter(fitted), &Term::is_wave);
  if (!settle(fitted, lines_of(outline, clock, count), clock, Goal::fitted)) {
    return false;
  }
  bool moved = false;
  auto next = fitted.begin();
  for (Term& ramp : terms) {
    if (ramp.is_wave()) {
      continue;
    }
    const Term& line = *next++;
    if (!is_gentle(ramp)) {
      continue;
    }
    const RoundNumber start = clock.choose(ramp.start);
    const double per_count = count / std::abs(line.slope.value);
    const Moment zero =
        Moment::around(start.value - line.amplitude.value / line.slope.value,
                       std::max(clock.interval() / 2, 2 * line.amplitude.doubt / count * per_count));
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
