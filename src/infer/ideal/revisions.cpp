#include "infer/ideal/revisions.hpp"

#include <numbers>

#include "infer/terms/descriptions.hpp"
#include "infer/terms/motifs.hpp"

namespace nwbstim::inference {
namespace {

constexpr std::size_t most_terms = 64;

Stretch samples_of(const Term& term, const Clock& clock) {
  return {clock.sample_at(term.start.best), clock.sample_at(term.end.best)};
}

bool has_structure(const Term& term) {
  return term.form != Form::holding && term.form != Form::pulse && term.form != Form::polyline &&
         !term.is_wave();
}

/// How many terms of straight pieces touch a stretch. A long one, or a curve, counts for two. Steps
/// alone are no crowd: they hide nothing, and can be regrouped only by chance.
std::size_t crowd_at(const Draft& draft, Stretch stretch, const Clock& clock) {
  const Stretch near = stretch.widened(2, clock.size());
  std::size_t n = 0;
  std::size_t steps = 0;
  for (const Term& term : draft.terms) {
    const Stretch own = samples_of(term, clock);
    if (term.form != Form::holding && !term.is_wave() && own.overlaps(near)) {
      n += !term.parts.empty() && description_length({term}) > 1.5 ? 2 : 1;
      steps += term.form == Form::pulse && own.size() > 24 ? 1 : 0;
    }
  }
  for (const Piece& piece : draft.pieces) {
    n += piece.curved && piece.size() <= most_brief_curve && piece.overlaps(near) ? 2 : 0;
  }
  return n > steps ? n : std::min<std::size_t>(n, 1);
}

/// A periodic term with more repetitions before and after, and all of them whole.
Term with_more(Term term, std::size_t before, std::size_t after) {
  const TimeEstimate first_end =
      term.form == Form::repeat ? group(term.form, term.parts).end : term.start + term.period;
  term.count += before + after;
  term.end = first_end + static_cast<double>(term.count - 1) * term.period;
  term.cut_short = false;
  const double lead = static_cast<double>(before) * term.period;
  return delayed(std::move(term), -lead);
}

/// The term, and if it is periodic the same with repetitions that others may have hidden.
Terms variants_of(const Term& term, const Draft& draft, const Clock& clock) {
  const Stretch own = samples_of(term, clock);
  Terms variants;
  if (crowd_at(draft, own, clock) >= 3) {
    variants.push_back(term);
  }
  // A sample or two between edges may or may not lie on a ramp.
  for (const double samples : {-1, 1, -2, 2}) {
    if (term.form == Form::ramp && own.size() > 4 &&
        crowd_at(draft, {own.end, own.end}, clock) >= 3) {
      variants.push_back(term);
      variants.back().end = term.end + samples * clock.interval();
    }
  }
  using Counts = std::pair<std::size_t, std::size_t>;
  for (const auto& [before, after] : {Counts{0, 0}, {0, 1}, {1, 0}, {0, 2}, {2, 0}}) {
    if (term.period == 0 || (before + after == 0 && !term.cut_short)) {
      continue;
    }
    Term longer = with_more(term, before, after);
    const Stretch all = samples_of(longer, clock);
    const Stretch added =
        before > 0 ? Stretch{all.begin, all.begin + 1} : Stretch{all.end, all.end};
    if (longer.start.high >= 0 && crowd_at(draft, added, clock) >= 1 &&
        crowd_at(draft, all, clock) >= 3) {
      variants.push_back(std::move(longer));
    }
  }
  return variants;
}

bool may_move(const Wave& wave, std::size_t end, std::size_t to) {
  return to != end && 3 * (std::max(to, end) - std::min(to, end)) < wave.support.size();
}

/// Other places for an end of a wave: the edges nearby, and the zero that it may have started from.
std::vector<std::size_t> other_ends(const Wave& wave, std::size_t end,
                                    const Decomposition& decomposition, const Clock& clock) {
  std::vector<std::size_t> places;
  const auto add = [&](std::size_t to) {
    if (may_move(wave, end, to) &&
        wave.phase_advance({std::min(to, end), std::max(to, end)}, clock) < 1.5) {
      places.push_back(to);
    }
  };
  const auto& pieces = decomposition.pieces;
  const auto here = std::ranges::partition_point(pieces, [&](auto& p) { return p.begin < end; });
  const auto first = here - std::min<std::ptrdiff_t>(here - pieces.begin(), 3);
  const auto last = here + std::min<std::ptrdiff_t>(pieces.end() - here, 4);
  std::for_each(first, last, [&](const Piece& piece) { add(piece.begin); });
  for (const Wave& other : decomposition.waves) {
    add(other.support.begin);
    add(other.support.end);
  }
  const double time = clock.time(end);
  const double off = std::remainder(wave.angle(time), std::numbers::pi);
  if (end == wave.support.begin && std::abs(off) < (places.empty() ? 0.05 : 1)) {
    double zero = time;
    for (int step = 0; step < 4; ++step) {
      zero -= (wave.angle(zero) - wave.angle(time) + off) / wave.angular_frequency_at(zero);
    }
    add(std::isfinite(zero) ? clock.sample_at(zero - clock.interval() / 2) : end);
  }
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return places;
}

}  // namespace

double Draft::length() const {
  double length = description_length(terms);
  for (const Term& term : terms) {
    const double phase = std::remainder(term.phase, std::numbers::pi / 2);
    length +=
        std::abs(phase) > 1e-9 || (term.form == Form::ramp && !term.amplitude.is_zero()) ? 0.05 : 0;
  }
  for (const Piece& piece : pieces) {
    const double share = static_cast<double>(piece.size()) / static_cast<double>(pieces.back().end);
    length += piece.curved ? 2 + 50 * share : 0;
  }
  return length;
}

bool Reviser::any_revision(const Draft& draft, const Acceptor& takes) {
  return draft.terms.size() <= most_terms &&
         (any_moved_end(draft, takes) || any_fixed_term(draft, takes));
}

bool Reviser::any_moved_end(const Draft& draft, const Acceptor& takes) {
  const Waves& waves = draft.decomposition.waves;
  for (std::size_t w = 0; w < waves.size(); ++w) {
    for (const auto side : {&Stretch::begin, &Stretch::end}) {
      const std::size_t end = waves[w].support.*side;
      for (const std::size_t to : other_ends(waves[w], end, draft.decomposition, clock_)) {
        Decomposition moved = draft.decomposition;
        moved.waves[w].support.*side = to;
        if (describe_rest(moved, {}, takes)) {
          return true;
        }
        // The sines of a sum share their ends.
        bool has_company = false;
        for (Wave& wave : std::span(moved.waves).subspan(w + 1)) {
          if (wave.support.*side == end && may_move(wave, end, to)) {
            wave.support.*side = to;
            has_company = true;
          }
        }
        if (has_company && describe_rest(moved, {}, takes)) {
          return true;
        }
      }
    }
  }
  return false;
}

bool Reviser::any_fixed_term(const Draft& draft, const Acceptor& takes) {
  for (const Term& term : draft.terms) {
    if (term.form == Form::holding || term.is_wave()) {
      continue;
    }
    for (const Term& variant : variants_of(term, draft, clock_)) {
      Terms with_others{variant};
      std::ranges::copy_if(draft.terms, std::back_inserter(with_others), [&](const Term& other) {
        return &other != &term && has_structure(other) && other.form != Form::ramp;
      });
      if (describe_rest(draft.decomposition, {variant}, takes) ||
          (with_others.size() > 1 && describe_rest(draft.decomposition, with_others, takes))) {
        return true;
      }
    }
  }
  return false;
}

bool Reviser::describe_rest(Decomposition decomposition, const Terms& fixed,
                            const Acceptor& takes) try {
  constexpr std::size_t most_work = 1 << 23;
  constexpr std::size_t most_descriptions = 2;
  work_ += values_.size() + 1024 * decomposition.pieces.size();
  if (work_ > most_work) {
    return false;
  }
  std::vector<double> rest = decomposition.rest_of(values_, clock_);
  if (fixed.empty()) {
    decomposition.cut(rest, clock_, tolerance_);
  }
  Slack slack = decomposition.slack_under_waves(rest.size());
  // The numbers of a term are as far off as the samples that they were read from.
  slack.amount = std::max(slack.amount, tolerance_.floor / 2 + 0.3 * tolerance_.precision.step);
  for (const Term& term : fixed) {
    const Stretch own = samples_of(term, clock_).widened(1, rest.size());
    const std::vector<double> values =
        clock_.evaluate(PreparedStimulus(to_component(term, clock_)), own);
    std::ranges::transform(std::span(rest).subspan(own.begin), values, &rest[own.begin],
                           std::minus<>());
    slack.add(own);
  }
  const std::vector<Piece> pieces =
      fixed.empty() ? decomposition.pieces : cut_into_pieces(rest, clock_, tolerance_, slack);
  Terms known = decomposition.wave_terms(clock_, tolerance_);
  for (Term& wave : known) {
    const double off = std::remainder(wave.phase, std::numbers::pi / 2);
    wave.phase -= std::abs(off * wave.amplitude.value) < wave.amplitude.uncertainty / 4 ? off : 0;
  }
  for (const Term& term : fixed) {
    append(known, term.form == Form::series ? term.parts : Terms{term});  // it may take more pulses
  }
  std::vector<Terms> descriptions = candidate_descriptions(pieces, known, clock_);
  descriptions.resize(std::min(descriptions.size(), most_descriptions));
  return std::ranges::any_of(
      descriptions, [&](Terms& terms) { return takes({std::move(terms), decomposition, pieces}); });
} catch (const ComponentError&) {
  return false;
}

}  // namespace nwbstim::inference
