#include "infer/ideal/describe.hpp"

#include "infer/ideal/onsets.hpp"
#include "infer/ideal/revisions.hpp"
#include "infer/ideal/targets.hpp"
#include "infer/terms/descriptions.hpp"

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
    auto result = recording.compare_with(literal_description(pieces, waves, clock), pieces);
    if (!result || result->fit.verdict != Verdict::mismatch) {
      return result && result->fit.verdict == Verdict::exact ? result : std::nullopt;
    }
    pieces = with_curve(pieces, recording.around(*result->fit.departure, round), clock);
  }
  return std::nullopt;
}

class Describer {
 public:
  Describer(const Recording& recording, const Tolerance& tolerance)
      : recording_(recording), clock_(recording.clock), tolerance_(tolerance) {}

  std::optional<Inference> describe(Decomposition decomposition) {
    decomposition.pieces = with_held_noise(decomposition.pieces);
    const Terms waves = decomposition.wave_terms(clock_, tolerance_);
    std::vector<Terms> descriptions = candidate_descriptions(decomposition.pieces, waves, clock_);
    descriptions.resize(std::min(descriptions.size(), most_descriptions));
    descriptions.push_back(literal_description(decomposition.pieces, waves, clock_));
    const auto kept = std::ranges::find_if(descriptions, [&](const Terms& terms) {
      return accept({terms, decomposition, decomposition.pieces});
    });
    // A reading that does not give the samples may still hold terms that do.
    if (kept != descriptions.begin()) {
      revise({descriptions.front(), decomposition, decomposition.pieces});
    }
    while (best_ && revise(Draft(*best_))) {
    }
    if (!best_) {
      return with_samples_where_needed(recording_, decomposition.pieces, waves);
    }
    if (Draft draft = *best_;
        place_onsets(draft.terms, draft.decomposition, recording_.values, clock_, tolerance_)) {
      accept(draft);
    }
    return result_;
  }

 private:
  static constexpr std::size_t most_descriptions = 6;
  static constexpr int most_refusals = 16;  // of revisions that looked shorter

  /// False if no revision of the draft is shorter than the best.
  bool revise(const Draft& draft) {
    return reviser_.any_revision(draft, [&](const Draft& revised) {
      const double most = best_ ? best_->length() - 0.005 : formula::forever;
      if (!(revised.length() < most) || refusals_ == most_refusals) {
        return false;
      }
      auto kept = std::pair(best_, result_);
      if (accept(revised) && best_->length() < most) {
        return true;
      }
      std::tie(best_, result_) = std::move(kept);
      ++refusals_;
      return false;
    });
  }

  /// Makes the draft the best, if it has numbers that give the samples.
  bool accept(const Draft& draft) {
    // The clock is blamed only if it has to be.
    return accept(draft, Targets(recording_, tolerance_, draft.decomposition, false)) ||
           (draft.decomposition.jitters &&
            accept(draft, Targets(recording_, tolerance_, draft.decomposition, true)));
  }

  bool accept(const Draft& draft, Targets targets) {
    constexpr int most_rounds = 4;
    bool accepted = false;
    bool is_loose = false;
    for (const Goal goal : {Goal::round, Goal::precise}) {
      // The targets are a few of the samples, and round numbers may miss others.
      for (int round = 0; round < most_rounds; ++round) {
        Terms terms = draft.terms;
        if (!fit_and_round(terms, targets.all(), clock_, goal)) {
          return accepted;
        }
        auto result = recording_.compare_with(terms, draft.pieces);
        if (!result) {
          break;
        }
        is_loose = !draft.decomposition.jitters && targets.add_missed(*result, draft.pieces);
        if (result->fit.verdict == Verdict::exact && (!accepted || !is_loose)) {
          best_ = {std::move(terms), draft.decomposition, draft.pieces};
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
  int refusals_ = 0;
};

}  // namespace

std::optional<Inference> describe_exactly(const Recording& recording, const Tolerance& tolerance,
                                          Decomposition decomposition) {
  return Describer(recording, tolerance).describe(std::move(decomposition));
}

}  // namespace nwbstim::inference
