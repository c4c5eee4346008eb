// From a decomposition to an exact description. The candidate descriptions of its pieces are tried,
// the shortest first, until one has numbers that give the samples. That one is then revised for as
// long as it gets shorter.
#include "infer/ideal/describe.hpp"

#include "infer/ideal/onsets.hpp"
#include "infer/ideal/revisions.hpp"
#include "infer/ideal/targets.hpp"
#include "infer/terms/descriptions.hpp"

namespace nwbstim::inference {
namespace {

/// So many candidate descriptions are tried. Later ones mostly differ only in their holding level.
constexpr std::size_t most_tried_descriptions = 6;
/// In components. A revision has to gain more than rounding, so that revising comes to an end.
constexpr double least_gain = cost_resolution / 2;
/// After so many revisions that looked shorter and did not fit, no more are worth their time.
constexpr int most_refusals = 16;
/// How often the samples that a description misses are added to its targets before it is given up.
constexpr int most_refits = 4;
/// How often samples are copied where a description fails. The margin grows fourfold each time, so
/// that the last one has a quarter of a million samples.
constexpr int most_copy_rounds = 8;

/// Steps of one length and of ever new heights are noise that was drawn at a lower rate.
std::vector<Piece> with_held_noise(const std::vector<Piece>& pieces) {
  constexpr std::size_t fewest = 48;    // levels; more than a typed protocol has
  constexpr std::size_t most_held = 3;  // steps that are equal by chance, and look like one
  // Noise turns back at two steps of three, and a staircase at none.
  constexpr std::size_t steps_per_turn = 4;
  std::vector<Piece> result;
  for (std::size_t first = 0, end = 0; first < pieces.size(); first = end) {
    std::size_t turns = 0;
    std::vector<double> levels;
    for (end = first + 1; end < pieces.size() && pieces[end].is_flat() &&
                          pieces[end].size() <= most_held * pieces[first].size() + 1 &&
                          pieces[first].size() <= pieces[end].size() + 1;
         ++end) {
      const double before = end >= 2 ? pieces[end - 1].level - pieces[end - 2].level : 0;
      turns += before * (pieces[end].level - pieces[end - 1].level) < 0 ? 1 : 0;
      if (levels.size() < fewest && std::ranges::find(levels, pieces[end].level) == levels.end()) {
        levels.push_back(pieces[end].level);
      }
    }
    if (levels.size() == fewest && steps_per_turn * turns > end - first) {
      result.push_back(Piece::curve({pieces[first].begin, pieces[end - 1].end}));
    } else {
      result.insert(result.end(), &pieces[first], &pieces[end - 1] + 1);
    }
  }
  return result;
}

/// Each piece as it was fitted, and as samples where even that is off.
std::optional<ExactDescription> with_samples_where_needed(const Recording& recording,
                                                          std::vector<Piece> pieces,
                                                          const Terms& waves) {
  const Clock& clock = recording.clock;
  for (int round = 0; round < most_copy_rounds; ++round) {
    const Terms terms = literal_description(pieces, waves, clock);
    auto result = recording.compare_with(terms, pieces);
    if (!result || result->fit.verdict == Verdict::within_noise) {
      break;
    }
    if (result->fit.verdict == Verdict::exact) {
      return ExactDescription{std::move(*result), description_length(terms, pieces, ideal_costs)};
    }
    pieces = with_curve(pieces, recording.around(*result->fit.departure, round), clock);
  }
  return std::nullopt;
}

class Describer {
 public:
  Describer(const Recording& recording, const Tolerance& tolerance)
      : recording_(recording), clock_(recording.clock), tolerance_(tolerance) {}

  std::optional<ExactDescription> describe(
      const std::shared_ptr<const Decomposition>& decomposition) {
    const std::vector<Piece>& pieces = decomposition->pieces;
    const Terms waves = decomposition->wave_terms(clock_, tolerance_);
    const std::vector<Terms> descriptions =
        candidate_descriptions(pieces, waves, clock_, most_tried_descriptions);
    const auto fits = [&](const Terms& terms) {
      return accept(fitted({terms, decomposition, pieces}));
    };
    const auto kept = std::ranges::find_if(descriptions, fits);
    if (kept == descriptions.end()) {
      fits(literal_description(pieces, waves, clock_));
    }
    // A description that does not give the samples may still hold terms that do.
    if (kept != descriptions.begin()) {
      revise({descriptions.front(), decomposition, pieces});
    }
    while (best_ && revise(Draft(best_->draft))) {
    }
    if (!best_) {
      return with_samples_where_needed(recording_, pieces, waves);
    }
    if (Draft draft = best_->draft;
        place_onsets(draft.terms, *draft.decomposition, recording_.values, clock_, tolerance_)) {
      accept(fitted(draft));
    }
    return ExactDescription{std::move(best_->result), best_->draft.length()};
  }

 private:
  /// A draft with numbers that give the samples.
  struct Fitted {
    Draft draft;
    Inference result;
  };

  /// Makes it the best, if there is one.
  bool accept(std::optional<Fitted> found) {
    if (!found) {
      return false;
    }
    best_ = std::move(found);
    return true;
  }

  /// False if no revision of the draft is shorter than the best.
  bool revise(const Draft& draft) {
    return reviser_.any_revision(draft, [&](const Draft& revised) {
      const double most = best_ ? best_->draft.length() - least_gain : formula::forever;
      if (!(revised.length() < most) || refusals_ == most_refusals) {
        return false;
      }
      if (auto found = fitted(revised); found && found->draft.length() < most) {
        return accept(std::move(found));
      }
      ++refusals_;
      return false;
    });
  }

  std::optional<Fitted> fitted(const Draft& draft) {
    if (draft.decomposition != targeted_) {
      targeted_ = draft.decomposition;
      targets_.clear();
      // A float32 clock is blamed only if a perfect one does not give the samples.
      targets_.emplace_back(recording_, tolerance_, *targeted_, false);
      if (targeted_->jitters) {
        targets_.emplace_back(recording_, tolerance_, *targeted_, true);
      }
    }
    for (const Targets& targets : targets_) {
      if (auto found = fitted_to(draft, targets)) {
        return found;
      }
    }
    return std::nullopt;
  }

  /// The targets are a few of the samples, and round numbers may miss others. Those become targets
  /// too. If round numbers keep missing some, precise ones are tried. A fit that misses samples by
  /// more than their precision, and is exact all the same, serves only if no closer one is found.
  [[nodiscard]] std::optional<Fitted> fitted_to(const Draft& draft, Targets targets) const {
    std::optional<Fitted> found;
    bool is_loose = false;
    for (const Goal goal : {Goal::round, Goal::precise}) {
      for (int round = 0; round < most_refits; ++round) {
        Terms terms = draft.terms;
        if (!fit_and_round(terms, targets.all(), clock_, goal)) {
          return found;
        }
        auto result = recording_.compare_with(terms, draft.pieces);
        if (!result) {
          break;
        }
        is_loose = !draft.decomposition->jitters && targets.add_missed(*result, draft.pieces);
        if (result->fit.verdict == Verdict::exact && (!found || !is_loose)) {
          found = Fitted{{std::move(terms), draft.decomposition, draft.pieces}, std::move(*result)};
        }
        if (!is_loose) {
          break;
        }
      }
      if (found && !is_loose) {
        break;
      }
    }
    return found;
  }

  const Recording& recording_;
  const Clock& clock_;
  const Tolerance& tolerance_;
  Reviser reviser_{recording_.values, clock_, tolerance_};
  std::shared_ptr<const Decomposition> targeted_;
  std::vector<Targets> targets_;  // of `targeted_`, for each clock that it may have had
  std::optional<Fitted> best_;
  int refusals_ = 0;
};

}  // namespace

std::optional<ExactDescription> describe_exactly(const Recording& recording,
                                                 const Tolerance& tolerance,
                                                 Decomposition decomposition) {
  decomposition.pieces = with_held_noise(decomposition.pieces);
  return Describer(recording, tolerance)
      .describe(std::make_shared<const Decomposition>(std::move(decomposition)));
}

}  // namespace nwbstim::inference
