// Inference for a command waveform, which a description has to give exactly.
#include "infer/onsets.hpp"
#include "infer/readings.hpp"
#include "infer/revisions.hpp"
#include "infer/targets.hpp"

namespace nwbstim::inference {
namespace {

/// Steps of one length and of ever new heights are noise that was drawn at a lower rate.
std::vector<Piece> with_held_noise(const std::vector<Piece>& pieces) {
  constexpr std::size_t fewest = 48;
  std::vector<Piece> result;
  for (std::size_t first = 0, end = 0; first < pieces.size(); first = end) {
    std::size_t turns = 0;
    std::vector<double> levels;
    for (end = first + 1; end < pieces.size() && pieces[end].slope == 0 && !pieces[end].curved &&
                          pieces[end].size() <= 3 * pieces[first].size() + 1 &&
                          pieces[first].size() <= pieces[end].size() + 1;
         ++end) {
      const double before = end >= 2 ? pieces[end - 1].level - pieces[end - 2].level : 0;
      turns += before * (pieces[end].level - pieces[end - 1].level) < 0 ? 1 : 0;
      if (levels.size() < fewest && std::ranges::find(levels, pieces[end].level) == levels.end()) {
        levels.push_back(pieces[end].level);
      }
    }
    if (levels.size() == fewest && 4 * turns > end - first) {
      result.push_back({{pieces[first].begin, pieces[end - 1].end}, 0, 0, true});
    } else {
      result.insert(result.end(), &pieces[first], &pieces[end - 1] + 1);
    }
  }
  return result;
}

/// Each piece as it was fitted, and as samples where even that is off.
std::optional<Inference> with_samples_where_needed(const Recording& recording,
                                                   std::vector<Piece> pieces, const Terms& waves) {
  constexpr int most_rounds = 8;
  const Clock& clock = recording.clock;
  for (int round = 0; round < most_rounds; ++round) {
    auto result = recording.judge(literal_reading(pieces, waves, clock), pieces);
    if (!result || result->fit.verdict != Verdict::mismatch) {
      return result && result->fit.verdict == Verdict::exact ? result : std::nullopt;
    }
    pieces = with_curve(pieces, recording.around(*result->fit.departure, round), clock);
  }
  return std::nullopt;
}

/// Finds the shortest description of an outline that gives the samples.
class Describer {
 public:
  Describer(const Recording& recording, const Tolerance& tolerance)
      : recording_(recording), clock_(recording.clock), tolerance_(tolerance) {}

  std::optional<Inference> describe(Outline outline) {
    outline.pieces = with_held_noise(outline.pieces);
    const Terms waves = outline.wave_terms(clock_, tolerance_);
    std::vector<Terms> readings = readings_of(outline.pieces, waves, clock_);
    readings.resize(std::min(readings.size(), most_readings));
    readings.push_back(literal_reading(outline.pieces, waves, clock_));
    const auto kept = std::ranges::find_if(
        readings, [&](const Terms& terms) { return accept({terms, outline, outline.pieces}); });
    // A reading that does not give the samples may still hold terms that do.
    if (kept != readings.begin()) {
      revise({readings.front(), outline, outline.pieces});
    }
    while (best_ && revise(Draft(*best_))) {
    }
    if (!best_) {
      return with_samples_where_needed(recording_, outline.pieces, waves);
    }
    if (Draft draft = *best_;
        place_onsets(draft.terms, draft.outline, recording_.values, clock_, tolerance_)) {
      accept(std::move(draft));
    }
    return result_;
  }

 private:
  static constexpr std::size_t most_readings = 6;

  /// False if no revision of the draft is shorter than the best.
  bool revise(const Draft& draft) {
    return reviser_.any_revision(draft, [&](Draft revised) {
      const auto kept = std::pair(best_, result_);
      const double most = best_ ? best_->length() - 0.005 : formula::forever;
      if (revised.length() < most && accept(std::move(revised)) && best_->length() < most) {
        return true;
      }
      std::tie(best_, result_) = kept;
      return false;
    });
  }

  /// Makes the draft the best, if it has numbers that give the samples.
  bool accept(Draft draft) {
    // The clock is blamed only if it has to be.
    return accept(draft, Targets(recording_, tolerance_, draft.outline, false)) ||
           (draft.outline.jitters &&
            accept(draft, Targets(recording_, tolerance_, draft.outline, true)));
  }

  bool accept(const Draft& draft, Targets targets) {
    constexpr int most_rounds = 4;
    bool accepted = false;
    bool is_loose = false;
    for (const Goal goal : {Goal::round, Goal::precise}) {
      // The targets are a few of the samples, and round numbers may miss others.
      for (int round = 0; round < most_rounds; ++round) {
        Terms terms = draft.terms;
        if (!settle(terms, targets.all(), clock_, goal)) {
          return accepted;
        }
        auto result = recording_.judge(terms, draft.pieces);
        if (!result) {
          break;
        }
        is_loose = !draft.outline.jitters && targets.add_missed(*result, draft.pieces);
        if (result->fit.verdict == Verdict::exact && (!accepted || !is_loose)) {
          best_ = {std::move(terms), draft.outline, draft.pieces};
          result_ = std::move(result);
          accepted = true;
        }
        if (!is_loose) {
          break;
        }
      }
      if (accepted && !is_loose) {
        break;
      }
    }
    return accepted;
  }

  const Recording& recording_;
  const Clock& clock_;
  const Tolerance& tolerance_;
  Reviser reviser_{recording_.values, clock_, tolerance_};
  std::optional<Draft> best_;
  std::optional<Inference> result_;
};

bool is_shorter(const Inference& a, const Inference& b) {
  const auto length = [](const Inference& result) {
    return static_cast<double>(result.stimulus.components().size()) + 50 * result.sampled_fraction;
  };
  return length(a) < length(b);
}

/// Whether a float32 clock could move a sample of a curve by a fair part of its tolerance.
bool may_jitter(std::span<const double> values, const Outline& outline,
                const Tolerance& tolerance) {
  for (const Piece& piece : outline.pieces) {
    for (std::size_t i = piece.begin + 2; piece.curved && i < piece.end; ++i) {
      const double change =
          std::min(std::abs(values[i] - values[i - 1]), std::abs(values[i - 1] - values[i - 2]));
      if (change * Tolerance::clock * static_cast<double>(i) > tolerance.still(values[i]) / 2) {
        return true;
      }
    }
  }
  return false;
}

/// Looks for waves with ever more effort, until they leave no curve.
std::optional<Inference> with_waves(const Recording& recording, const Tolerance& tolerance,
                                    const Outline& plain) {
  std::optional<Inference> best;
  const auto is_done = [&](Outline outline) {
    auto result = Describer(recording, tolerance).describe(std::move(outline));
    if (result && (!best || is_shorter(*result, *best))) {
      best = std::move(result);
    }
    return best && best->sampled_fraction == 0 && best->stimulus.components().size() <= 12;
  };
  std::optional<Outline> partial;
  for (const Effort effort : {Effort::quick, Effort::thorough}) {
    for (const double jitter : {0.0, Tolerance::clock}) {
      if (jitter > 0 && !may_jitter(recording.values, plain, tolerance)) {
        continue;
      }
      Outline outline =
          peel_waves(recording.values, plain.pieces, recording.clock, tolerance, jitter, effort);
      const std::size_t curved = outline.curved_samples();
      if (curved <= most_brief_curve) {
        if (is_done(std::move(outline))) {
          return best;
        }
      } else if (!outline.waves.empty() && (!partial || curved < partial->curved_samples())) {
        partial = std::move(outline);
      }
    }
  }
  if (partial) {
    is_done(std::move(*partial));
  }
  return best;
}

}  // namespace

std::optional<Inference> infer_ideal(const Recording& recording) {
  const Clock& clock = recording.clock;
  Tolerance tolerance = recording.tolerance;
  Outline plain{cut_into_pieces(recording.values, clock, tolerance)};
  if (plain.pieces.size() >= 48 || plain.curved_samples() > 0) {
    LatticeFinder lattice;
    lattice.add(recording.values);
    if (const double step = lattice.step(tolerance); step > tolerance.precision.step) {
      tolerance.precision.step = step;
      plain = {cut_into_pieces(recording.values, clock, tolerance)};
    }
  }
  std::optional<Inference> waved =
      plain.curved_samples() > 0 ? with_waves(recording, tolerance, plain) : std::nullopt;
  if (waved && waved->sampled_fraction == 0) {
    return waved;
  }
  auto straight = Describer(recording, tolerance).describe(std::move(plain));
  return waved && (!straight || is_shorter(*waved, *straight)) ? waved : straight;
}

}  // namespace nwbstim::inference
