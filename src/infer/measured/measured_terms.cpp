#include "infer/measured/measured_terms.hpp"

#include <map>

#include "infer/pieces/statistics.hpp"
#include "infer/reading/readings.hpp"
#include "infer/reading/settle.hpp"

namespace nwbstim::inference {
namespace {

/// An edge stays on the sample where it was found, and a corner near there. Their doubts only
/// served to tell which terms are alike.
void sharpen(Term& term, const Clock& clock) {
  for (Moment* moment : {&term.start, &term.end, &term.turn}) {
    const bool is_corner = term.form == Form::ramp || term.form == Form::triangle_wave;
    const double margin =
        is_corner && moment->width() > 40 * clock.interval() ? moment->width() / 4 : 0;
    *moment = Moment::around(moment->best, std::max(margin, 0.501 * clock.interval()));
  }
  for (Term& part : term.parts) {
    sharpen(part, clock);
  }
}

/// Doubts add up in a reading, which may thus take a small step for none.
std::vector<Piece> surer(std::vector<Piece> pieces) {
  for (Piece& piece : pieces) {
    piece.doubt /= 3;
  }
  return pieces;
}

/// After a step, a trace may not come back to quite the level that it left.
std::vector<Piece> laxer(std::vector<Piece> pieces, const Clock& clock, double sigma) {
  const auto jump = [&](std::size_t k) -> double {
    return k == 0 || k == pieces.size()
               ? INFINITY
               : std::abs(pieces[k].level - pieces[k - 1].at(clock.time(pieces[k].begin), clock));
  };
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    pieces[k].doubt += std::min({0.3 * sigma, jump(k) / 20, jump(k + 1) / 20});
  }
  return pieces;
}

/// Fits readings to the pieces, and tells how good they are.
class PieceTargets {
 public:
  PieceTargets(const std::vector<Piece>& pieces, const Waves& waves, const Clock& clock,
               double sigma)
      : clock_(clock), sigma_(sigma) {
    for (const Piece& piece : pieces) {
      if (!near_zero_ && !piece.curved && piece.slope == 0 && std::abs(piece.level) < sigma) {
        near_zero_ = {piece.level, piece.doubt};
      }
      const bool waved =
          std::ranges::any_of(waves, [&](auto& w) { return w.support.overlaps(piece); });
      const std::size_t n = waved              ? std::min<std::size_t>(piece.size(), 61)
                            : piece.slope != 0 ? 2
                                               : 1;
      const double share = std::sqrt(static_cast<double>(n));
      for (std::size_t k = 0; k < n && !piece.curved; ++k) {
        const std::size_t i = piece.begin + piece.size() * (2 * k + 1) / (2 * n);
        double value = piece.at(clock.time(i), clock);
        for (const Wave& wave : waves) {
          value += wave.support.contains(i) ? wave.at(clock.time(i)) : 0;
        }
        targets_.push_back({i, value, std::max(piece.error, waved ? sigma / 8 : 0) * share});
        checks_.push_back({piece.doubt * share, n == 1});
      }
    }
  }

  /// False if the terms make no valid components.
  bool fit(Terms& terms) const {
    for (Term& term : terms) {
      sharpen(term, clock_);
    }
    if (near_zero_ && std::ranges::find(terms, Form::holding, &Term::form) == terms.end()) {
      terms.insert(terms.begin(), {.form = Form::holding, .amplitude = *near_zero_});
    }
    if (!settle(terms, targets_, clock_, Goal::measured)) {
      return false;
    }
    std::erase_if(terms, [](const Term& term) {  // after the fit, so that it shifts no amplitude
      return term.form == Form::holding && term.amplitude.is_zero();
    });
    return true;
  }

  /// About the number of components. A level that is missed by more than its doubt adds a little,
  /// and much if drift does not explain that.
  [[nodiscard]] double cost(const Terms& terms) const try {
    std::vector<Component> components;
    for (const Term& term : terms) {
      components.push_back(to_component(term, clock_));
    }
    const PreparedStimulus stimulus{Stimulus(components)};
    const auto held = std::ranges::find(terms, Form::holding, &Term::form);
    const double holding = held == terms.end() ? 0 : held->amplitude.value;
    double cost = description_length(terms);
    for (const Term& term : terms) {
      cost += oddness(term, holding);
    }
    for (std::size_t k = 0; k < targets_.size(); ++k) {
      const double miss = targets_[k].value - clock_.evaluate(stimulus, targets_[k].sample);
      cost += std::clamp(square(miss / checks_[k].doubt) - 1, 0.0, 3.0) / 12 +
              std::max(0.0, square(miss / (checks_[k].doubt + sigma_ / 2)) - 1) / 2;
    }
    return cost;
  } catch (const ComponentError&) {
    return INFINITY;
  }

 private:
  struct Check {
    double doubt;
    bool is_level;
  };

  /// In components, what a term costs for being more likely a coincidence than a protocol.
  [[nodiscard]] double oddness(const Term& term, double holding) const {
    const bool is_holding =
        term.form == Form::pulse && term.duration() > clock_.time(clock_.size() - 1);
    const bool has_long_gap =
        term.form == Form::biphasic &&
        term.parts.back().start.best - term.parts.front().end.best > term.duration() / 8;
    return (is_holding || covers_holding(term, holding) ? 1.2 : 0) + (has_long_gap ? 0.8 : 0);
  }

  /// Whether a pulse, or a phase of one, goes on where the trace is at the holding level. Such
  /// pulses cancel each other, and save a component only by coincidence.
  [[nodiscard]] bool covers_holding(const Term& term, double holding, double margin = 0) const {
    if (term.form == Form::biphasic) {
      return std::ranges::any_of(term.parts, [&](const Term& phase) {
        return covers_holding(phase, holding, 1.5 * sigma_);
      });
    }
    const auto first =
        std::ranges::lower_bound(targets_, clock_.sample_at(term.start.best), {}, &Target::sample);
    const std::size_t end = term.form == Form::pulse ? clock_.sample_at(term.end.best) : 0;
    for (auto k = static_cast<std::size_t>(first - targets_.begin());
         k < targets_.size() && targets_[k].sample < end; ++k) {
      if (checks_[k].is_level &&
          std::abs(targets_[k].value - holding) < checks_[k].doubt + margin) {
        return true;
      }
    }
    return false;
  }

  const Clock& clock_;
  double sigma_;
  std::optional<Estimate> near_zero_;  // a level that a reading may take for 0
  std::vector<Target> targets_;
  std::vector<Check> checks_;  // one for each target
};

}  // namespace

std::optional<Inference> describe_measured(const Recording& recording,
                                           const std::vector<Piece>& pieces, const Waves& waves,
                                           double sigma) {
  constexpr std::size_t most_compared = 3;
  const Clock& clock = recording.clock;
  Terms wave_terms;
  for (const Wave& wave : waves) {
    wave_terms.push_back(to_term(wave, clock, sigma));
  }
  const PieceTargets targets(pieces, waves, clock, sigma);
  std::multimap<double, Terms> ranked;
  for (const std::vector<Piece>& read : {pieces, surer(pieces), laxer(pieces, clock, sigma)}) {
    for (Terms& terms : readings_of(read, wave_terms, clock)) {
      // Only a holding level can drop out of a reading.
      const bool may_win = ranked.empty() || description_length(terms) < ranked.begin()->first + 1;
      if ((may_win || ranked.size() < most_compared) && targets.fit(terms)) {
        const double cost = targets.cost(terms);
        ranked.emplace(cost, std::move(terms));
      }
    }
  }
  std::optional<Inference> result;
  std::size_t compared = 0;
  for (const auto& [cost, terms] : ranked) {
    if (!fits(result) && ++compared <= most_compared) {
      result = recording.judge(terms, pieces);
    }
  }
  if (fits(result)) {
    return result;
  }
  Terms literal = literal_reading(pieces, wave_terms, clock);
  return targets.fit(literal) ? recording.judge(literal, pieces) : result;
}

}  // namespace nwbstim::inference
