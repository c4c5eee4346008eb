// A local search for a shorter description. Each move either fixes a term, subtracts it and
// describes the rest again, or puts the end of a wave at another plausible place.
#include "infer/ideal/revisions.hpp"

#include <numbers>

#include "compare/statistics.hpp"
#include "infer/terms/descriptions.hpp"
#include "infer/terms/motifs.hpp"

namespace nwbstim::inference {
namespace {

/// A longer description is no crowd of a few components, and is not revised.
constexpr std::size_t most_terms = 64;
/// In samples that are cut anew, a bound on the time of all revisions together. Describing a piece
/// counts as this many samples.
constexpr std::size_t most_work = 1 << 23;
constexpr std::size_t work_per_piece = 1024;
/// So many descriptions of each revision are offered.
constexpr std::size_t most_offers = 2;

/// In samples. Edges that are this near may have been taken for one.
constexpr std::size_t crowding_distance = 2;
/// Two terms that touch are found as they are. It takes this many to hide one.
constexpr std::size_t smallest_crowd = 3;
/// In components. A term that costs more holds several shapes.
constexpr double longest_simple_term = 1.5;
/// In samples. A briefer pulse may be a part of another component, and not a step.
constexpr std::size_t longest_remnant = 24;
/// In samples. A ramp has to be longer, so that two samples may be taken from its end.
constexpr std::size_t longest_fixed_ramp = 4;

/// The end of a wave moves by less than this part of its length, and by less than this many
/// radians, about a quarter of a cycle. Over more, the wave would not have been mistaken for a
/// line.
constexpr std::size_t moved_part = 3;
constexpr double most_moved_angle = 1.5;
/// It may move to so many edges on each side.
constexpr std::ptrdiff_t edges_tried = 3;
/// In radians, how far a wave's onset may be from a zero that it is moved to. That is little,
/// unless there is an edge nearby that may have hidden the onset.
constexpr double most_free_phase = 0.05;
constexpr double most_hidden_phase = 1;
/// Newton's method finds that zero of a chirp in so many steps.
constexpr int newton_steps = 4;
/// In counts. The numbers of a fixed term are as far off as the samples that they came from, and
/// rounding has a standard deviation of 0.29 counts.
constexpr double fixed_term_counts = 0.3;
/// A phase is taken to be a multiple of 90° if that changes the wave by less than this share of the
/// uncertainty of its amplitude.
constexpr double negligible_phase_share = 0.25;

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
  const Stretch near = stretch.widened(crowding_distance, clock.size());
  std::size_t n = 0;
  std::size_t steps = 0;
  for (const Term& term : draft.terms) {
    const Stretch own = samples_of(term, clock);
    if (term.form != Form::holding && !term.is_wave() && own.overlaps(near)) {
      n += !term.parts.empty() && description_length({term}) > longest_simple_term ? 2 : 1;
      steps += term.form == Form::pulse && own.size() > longest_remnant ? 1 : 0;
    }
  }
  for (const Piece& piece : draft.pieces) {
    n += piece.curved && piece.size() <= longest_brief_piece && piece.overlaps(near) ? 2 : 0;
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
  if (crowd_at(draft, own, clock) >= smallest_crowd) {
    variants.push_back(term);
  }
  // A sample or two between edges may or may not lie on a ramp.
  for (const double samples : {-1, 1, -2, 2}) {
    if (term.form == Form::ramp && own.size() > longest_fixed_ramp &&
        crowd_at(draft, {own.end, own.end}, clock) >= smallest_crowd) {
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
        crowd_at(draft, all, clock) >= smallest_crowd) {
      variants.push_back(std::move(longer));
    }
  }
  return variants;
}

bool may_move(const Wave& wave, std::size_t end, std::size_t to) {
  return to != end && moved_part * (std::max(to, end) - std::min(to, end)) < wave.support.size();
}

/// Other places for an end of a wave: the edges nearby, and the zero that it may have started from.
std::vector<std::size_t> other_ends(const Wave& wave, std::size_t end,
                                    const Decomposition& decomposition, const Clock& clock) {
  std::vector<std::size_t> places;
  const auto add = [&](std::size_t to) {
    if (may_move(wave, end, to) &&
        wave.phase_advance({std::min(to, end), std::max(to, end)}, clock) < most_moved_angle) {
      places.push_back(to);
    }
  };
  const auto& pieces = decomposition.pieces;
  const auto here = std::ranges::partition_point(pieces, [&](auto& p) { return p.begin < end; });
  const auto first = here - std::min<std::ptrdiff_t>(here - pieces.begin(), edges_tried);
  const auto last = here + std::min<std::ptrdiff_t>(pieces.end() - here, edges_tried + 1);
  std::for_each(first, last, [&](const Piece& piece) { add(piece.begin); });
  for (const Wave& other : decomposition.waves) {
    add(other.support.begin);
    add(other.support.end);
  }
  const double time = clock.time(end);
  const double off = std::remainder(wave.angle(time), std::numbers::pi);
  if (end == wave.support.begin &&
      std::abs(off) < (places.empty() ? most_free_phase : most_hidden_phase)) {
    double zero = time;
    for (int step = 0; step < newton_steps; ++step) {
      zero -= (wave.angle(zero) - wave.angle(time) + off) / wave.angular_frequency_at(zero);
    }
    add(std::isfinite(zero) ? clock.sample_at(zero - clock.interval() / 2) : end);
  }
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return places;
}

}  // namespace

bool Reviser::any_revision(const Draft& draft, const Acceptor& takes) {
  return draft.terms.size() <= most_terms &&
         (any_moved_end(draft, takes) || any_fixed_term(draft, takes));
}

bool Reviser::any_moved_end(const Draft& draft, const Acceptor& takes) {
  const Waves& waves = draft.decomposition->waves;
  for (std::size_t w = 0; w < waves.size(); ++w) {
    for (const auto side : {&Stretch::begin, &Stretch::end}) {
      const std::size_t end = waves[w].support.*side;
      for (const std::size_t to : other_ends(waves[w], end, *draft.decomposition, clock_)) {
        Decomposition moved = *draft.decomposition;
        moved.waves[w].support.*side = to;
        if (describe_moved(moved, takes)) {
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
        if (has_company && describe_moved(moved, takes)) {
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
      if (describe_rest(draft, {variant}, takes) ||
          (with_others.size() > 1 && describe_rest(draft, with_others, takes))) {
        return true;
      }
    }
  }
  return false;
}

bool Reviser::can_afford(const Decomposition& decomposition) {
  work_ += values_.size() + work_per_piece * decomposition.pieces.size();
  return work_ <= most_work;
}

bool Reviser::describe_moved(Decomposition moved, const Acceptor& takes) {
  if (!can_afford(moved)) {
    return false;
  }
  std::vector<double> rest = moved.rest_of(values_, clock_);
  moved.cut(rest, clock_, tolerance_);
  const auto shared = std::make_shared<const Decomposition>(std::move(moved));
  return offer({{}, shared, shared->pieces}, takes);
}

bool Reviser::describe_rest(const Draft& draft, const Terms& fixed, const Acceptor& takes) try {
  const Decomposition& decomposition = *draft.decomposition;
  if (!can_afford(decomposition)) {
    return false;
  }
  std::vector<double> rest = decomposition.rest_of(values_, clock_);
  Slack slack = decomposition.slack_under_waves(rest.size());
  slack.amount =
      std::max(slack.amount, tolerance_.floor / 2 + fixed_term_counts * tolerance_.precision.step);
  for (const Term& term : fixed) {
    const Stretch own = samples_of(term, clock_).widened(1, rest.size());
    subtract(std::span(rest).subspan(own.begin),
             clock_.evaluate(PreparedStimulus(to_component(term, clock_)), own));
    slack.add(own);
  }
  return offer({fixed, draft.decomposition, cut_into_pieces(rest, clock_, tolerance_, slack)},
               takes);
} catch (const ComponentError&) {
  return false;
}

bool Reviser::offer(const Draft& draft, const Acceptor& takes) const {
  Terms known = draft.decomposition->wave_terms(clock_, tolerance_);
  for (Term& wave : known) {
    const double off = std::remainder(wave.phase, std::numbers::pi / 2);
    wave.phase -=
        std::abs(off * wave.amplitude.value) < negligible_phase_share * wave.amplitude.uncertainty
            ? off
            : 0;
  }
  for (const Term& term : draft.terms) {
    append(known, term.form == Form::series ? term.parts : Terms{term});  // it may take more pulses
  }
  std::vector<Terms> descriptions =
      candidate_descriptions(draft.pieces, known, clock_, most_offers);
  return std::ranges::any_of(descriptions, [&](Terms& terms) {
    return takes({std::move(terms), draft.decomposition, draft.pieces});
  });
}

}  // namespace nwbstim::inference
