// From the segments of a measured trace to candidate descriptions. The segments become pieces whose
// uncertainties come from the noise. Terms are then found as in an ideal waveform, and their values
// are fitted by weighted least squares.
#include "infer/measured/candidates.hpp"

#include "compare/settling.hpp"
#include "infer/terms/descriptions.hpp"
#include "infer/terms/fit_and_round.hpp"

namespace nwbstim::inference {
namespace {

/// In standard errors, how far a fitted level may be from the true one.
constexpr double level_uncertainty = 2;
/// In standard deviations of the drift, how far the baseline may move during a step.
constexpr double baseline_drift = 2;
/// In rise times. Ripple and creep move an edge by this much, however small the noise is.
constexpr double least_edge_uncertainty = 0.05;
/// In samples. A corner that is less certain than this may move to a round time.
constexpr double gentle_corner = 40;
/// A little more than half, so that a time halfway between two samples may still be chosen.
constexpr double half_sample = 0.501;
/// Of the descriptions of one set of pieces, so many of the shortest are fitted.
constexpr std::size_t most_descriptions = 3;
/// A piece under a wave is fitted at so many samples. A prime keeps out of step with the wave.
constexpr std::size_t targets_under_wave = 61;
/// The share of its uncertainty by which a gentle corner may move each way: half of its range.
constexpr double gentle_corner_freedom = 0.25;
/// The share of the amplifier's error that counts against each level. Most of that error is common
/// to all levels.
constexpr double amplifier_share = 0.25;
/// A holding level is left out if it is below this share of the noise's standard deviation, or this
/// share of the amplifier's error. The test then passes as well without it.
constexpr double negligible_sigmas = 0.25;
constexpr double negligible_floors = 0.5;

double jump_at(const std::vector<Piece>& pieces, std::size_t k, const Clock& clock) {
  return k == 0 || k == pieces.size()
             ? formula::forever
             : std::abs(pieces[k].level - pieces[k - 1].at(clock.time(pieces[k].begin), clock));
}

/// After a step, a trace may not come back to quite the level that it left. This puts each plateau
/// on the first level where the test would allow that, and lets it count less in the fit.
std::vector<Piece> with_one_baseline(std::vector<Piece>& pieces, const Measurement& trace,
                                     const Clock& clock) {
  const Thresholds thresholds = trace.thresholds();
  std::vector<Piece> shifted = pieces;
  for (std::size_t k = 2; k < pieces.size() && pieces.front().is_flat(); ++k) {
    const double jump = jump_at(pieces, k, clock);
    const double shift = std::abs(pieces[k].level - pieces.front().level);
    // The last plateau is surely meant to be at rest, and the sweep may end before it has settled.
    const double most_shift =
        k + 1 == pieces.size()
            ? std::hypot(thresholds.level(trace.values.size()), most_creep / 2 * jump)
            : std::hypot(baseline_drift * trace.noise.drift(), most_lasting_creep * jump,
                         thresholds.floor());
    if (pieces[k].is_flat() && shift < most_shift && 2 * shift < jump_at(pieces, k + 1, clock)) {
      // Within its uncertainty, it is one more measurement of that level.
      const bool agrees = shift < 2 * std::hypot(pieces[k].uncertainty, pieces.front().uncertainty);
      pieces[k].error = agrees ? pieces[k].error : shift;
      shifted[k].level = pieces.front().level;
    }
  }
  return shifted;
}

/// An edge stays on the sample where it was found, and a corner near there. Their uncertainty only
/// served to tell which terms are alike.
void sharpen(Term& term, const Clock& clock) {
  const bool has_corners = term.form == Form::ramp || term.form == Form::triangle_wave;
  for (TimeEstimate* moment : {&term.start, &term.end, &term.turn}) {
    const bool is_gentle = has_corners && moment->width() > gentle_corner * clock.interval();
    *moment = TimeEstimate::around(moment->best, is_gentle ? gentle_corner_freedom * moment->width()
                                                           : half_sample * clock.interval());
  }
  for (Term& part : term.parts) {
    sharpen(part, clock);
  }
}

/// The values that a description is fitted to: one for a plateau, and two for a ramp.
std::vector<Target> targets_of(const std::vector<Piece>& pieces, const Waves& waves,
                               const Clock& clock) {
  std::vector<Target> targets;
  for (const Piece& piece : pieces) {
    const bool waved =
        std::ranges::any_of(waves, [&](auto& w) { return w.support.overlaps(piece); });
    const std::size_t n = std::min(piece.size(), waved              ? targets_under_wave
                                                 : piece.slope != 0 ? 2
                                                                    : 1);
    for (std::size_t k = 0; k < n && !piece.curved; ++k) {
      const std::size_t i = piece.begin + piece.size() * (2 * k + 1) / (2 * n);
      double value = piece.at(clock.time(i), clock);
      for (const Wave& wave : waves) {
        value += wave.support.contains(i) ? wave.at(clock.time(i)) : 0;
      }
      targets.push_back({i, value, piece.error * std::sqrt(static_cast<double>(n))});
    }
  }
  return targets;
}

/// False if the terms make no valid components.
bool fit_terms(Terms& terms, const std::vector<Target>& targets, const Measurement& trace,
               const Clock& clock) {
  for (Term& term : terms) {
    sharpen(term, clock);
  }
  // A holding level near zero is fitted too, and dropped afterwards, so that it shifts no
  // amplitude.
  const Estimate near_zero{0, trace.noise.sigma()};
  if (std::ranges::find(terms, Form::holding, &Term::form) == terms.end()) {
    terms.insert(terms.begin(), {.form = Form::holding, .amplitude = near_zero});
  }
  if (!fit_and_round(terms, targets, clock, Goal::measured)) {
    return false;
  }
  const double negligible = std::max(negligible_sigmas * trace.noise.sigma(),
                                     negligible_floors * trace.thresholds().floor());
  std::erase_if(terms, [&](const Term& term) {
    return term.form == Form::holding && std::abs(term.amplitude.value) < negligible;
  });
  return true;
}

}  // namespace

std::vector<Piece> to_pieces(const Segments& segments, const Measurement& trace,
                             const Clock& clock) {
  const double floor = trace.thresholds().floor();
  std::vector<Piece> pieces;
  for (const Segment& segment : segments) {
    Piece piece{segment, segment.at(segment.begin)};
    piece.error = trace.noise.standard_error(static_cast<std::size_t>(segment.fit.n) + 1);
    piece.uncertainty = std::hypot(level_uncertainty * piece.error, amplifier_share * floor);
    if (segment.sloped && segment.size() > 2) {
      const double duration = clock.time(segment.end - 1) - clock.time(segment.begin);
      piece.slope = (segment.at(segment.end - 1) - piece.level) / duration;
      piece.uncertainty *= 2;  // the ends of a line are half as certain as its middle
      piece.slope_uncertainty = 2 * piece.uncertainty / duration;
    }
    pieces.push_back(piece);
    // Noise moves an edge by its size over the edge's slope, and averages out over the edge.
    const double jump = std::max(jump_at(pieces, pieces.size() - 1, clock), trace.noise.sigma());
    const double error = trace.noise.standard_error(static_cast<std::size_t>(trace.rise));
    pieces.back().edge_uncertainty =
        clock.interval() *
        (0.5 + trace.rise * std::max(level_uncertainty * error / jump, least_edge_uncertainty));
  }
  return pieces;
}

std::vector<Candidate> candidates_for(std::vector<Piece> pieces, const Waves& waves,
                                      const Measurement& trace, const Clock& clock) {
  Terms wave_terms;
  for (const Wave& wave : waves) {
    wave_terms.push_back(to_term(wave, clock, trace.noise.sigma()));
  }
  std::vector<Terms> descriptions = candidate_descriptions(with_one_baseline(pieces, trace, clock),
                                                           wave_terms, clock, most_descriptions);
  descriptions.push_back(literal_description(pieces, wave_terms, clock));
  const std::vector<Target> targets = targets_of(pieces, waves, clock);
  std::vector<Candidate> candidates;
  for (Terms& terms : descriptions) {
    if (fit_terms(terms, targets, trace, clock)) {
      candidates.push_back({std::move(terms), pieces});
    }
  }
  return candidates;
}

}  // namespace nwbstim::inference
