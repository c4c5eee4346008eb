// Shortens a list of terms. Terms that are alike and evenly spaced become repeats, and repeats that
// keep step become one motif.
#include "infer/terms/motifs.hpp"

#include "infer/terms/cost.hpp"
#include "infer/terms/period_fit.hpp"

namespace nwbstim::inference {
namespace {

/// Any two terms are evenly spaced, so a regular run needs three.
constexpr std::size_t fewest_in_run = 3;
/// A motif holds at most so many terms of one shape.
constexpr std::size_t most_alike_in_motif = 6;
/// Two repeats keep step if they drift apart by less than this share of their onsets' uncertainty.
constexpr double most_drift_share = 0.25;
/// In components. Two series are preferred to biphasic pulses unless they cost this much more.
constexpr double series_preference = 0.05;

/// Narrows the times of a first repetition to what the one `delay` later allows as well.
void narrow(Term& term, const Term& later, double delay) {
  for (const auto member : {&Term::start, &Term::end, &Term::turn}) {
    TimeEstimate& own = term.*member;
    if (const TimeEstimate other = later.*member - delay; own.overlaps(other)) {
      own.low = std::max(own.low, other.low);
      own.high = std::min(own.high, other.high);
      own.best = std::clamp(own.best, own.low, own.high);
    }
  }
  for (std::size_t i = 0; i < term.parts.size(); ++i) {
    narrow(term.parts[i], later.parts[i], delay);
  }
}

/// Adds every `stride`-th of the alike terms from `first` on to `out`, with regular runs as
/// repeats.
void add_runs(const Terms& set, std::size_t first, std::size_t stride, std::size_t fewest,
              const Clock& clock, Terms& out) {
  while (first < set.size()) {
    PeriodFit period_fit;
    std::size_t count = 0;
    for (std::size_t i = first; i < set.size(); i += stride, ++count) {
      if ((count > 0 && set[i].start.high < set[i - stride].end.low) ||
          !period_fit.add(0, count, set[i].start) || !period_fit.add(1, count, set[i].end)) {
        break;
      }
    }
    if (count < fewest) {
      out.push_back(set[first]);
      first += stride;
      continue;
    }
    const double period = period_fit.period(clock);
    Term motif = set[first];
    for (std::size_t k = 1; k < count; ++k) {
      narrow(motif, set[first + k * stride], static_cast<double>(k) * period);
    }
    motif.start = period_fit.first(0, period);
    motif.end = period_fit.first(1, period);
    out.push_back(repeated({std::move(motif)}, count, period));
    first += count * stride;
  }
}

/// A motif may hold several terms of one shape, which then repeat in turn.
Terms with_repeats(const Terms& set, const Clock& clock) {
  Terms best = set;
  for (std::size_t stride = 1; stride <= most_alike_in_motif && stride < best.size() &&
                               fewest_in_run * stride <= set.size();
       ++stride) {
    Terms runs;
    for (std::size_t first = 0; first < stride; ++first) {
      add_runs(set, first, stride, fewest_in_run, clock, runs);
    }
    if (runs.size() < best.size() && (stride == 1 || runs.size() == stride)) {
      best = std::move(runs);
    }
  }
  return best;
}

bool in_step(const Term& a, const Term& b) {
  return a.form == Form::repeat && b.form == Form::repeat && a.count == b.count && !a.cut_short &&
         !b.cut_short &&
         std::abs(a.period - b.period) * static_cast<double>(a.count - 1) <=
             most_drift_share * (a.start.width() + b.start.width()) &&
         b.parts.back().end.low <= a.start.high + a.period;
}

/// Repeats that keep step with each other are one motif.
Terms merge_repeats(Terms terms, const Clock& clock) {
  Terms merged;
  for (Terms& set : classify(std::move(terms), in_step)) {
    Term term = set.front();
    for (std::size_t i = 1; i < set.size(); ++i) {
      append(term.parts, std::move(set[i].parts));
      term.end = set[i].end.best > term.end.best ? set[i].end : term.end;
    }
    if (term.form == Form::repeat) {
      term.parts = join_halves(std::move(term.parts), clock);
    }
    merged.push_back(term.form == Form::repeat ? as_wave(std::move(term)) : std::move(term));
  }
  return merged;
}

Terms find_repeats(Terms terms, const Clock& clock) {
  Terms found;
  for (const Terms& set : classify(std::move(terms), alike)) {
    append(found, with_repeats(set, clock));
  }
  return merge_repeats(std::move(found), clock);
}

/// Any two like terms are evenly spaced. They count as a pair only if nothing lies between them
/// that does not come twice as well.
Terms find_pairs(Terms terms, const Clock& clock) {
  const std::vector<Terms> sets = classify(std::move(terms), alike);
  const auto is_pair = [](const Terms& set) {
    return set.size() == 2 && !set[0].at_boundary && !set[1].at_boundary;
  };
  const auto is_parted = [&](std::size_t i) {
    const Terms& pair = sets[i];
    for (std::size_t j = i + 1; j < sets.size() && sets[j][0].start.best < pair[1].start.best;
         ++j) {
      const Terms& other = sets[j];
      if (other[0].start.high >= pair[0].end.low && other[0].end.low <= pair[1].start.high &&
          !(is_pair(other) &&
            (other[1].start - other[0].start).overlaps(pair[1].start - pair[0].start))) {
        return true;
      }
    }
    return false;
  };
  Terms found;
  for (std::size_t i = 0; i < sets.size(); ++i) {
    if (is_pair(sets[i]) && !is_parted(i)) {
      add_runs(sets[i], 0, 1, 2, clock, found);
    } else {
      append(found, sets[i]);
    }
  }
  return merge_repeats(std::move(found), clock);
}

Terms grouped(Terms terms, const Clock& clock) {
  terms = find_repeats(std::move(terms), clock);
  terms = find_repeats(std::move(terms), clock);  // bursts of trains
  terms = find_pairs(join_series(join_runs(std::move(terms), fewest_polyline_parts)), clock);
  for (Term& term : terms) {
    if (term.form == Form::repeat && term.parts.size() > 1) {
      const bool all_ramps =
          std::ranges::all_of(term.parts, [](const Term& part) { return part.form == Form::ramp; });
      term.parts = join_runs(std::move(term.parts), all_ramps ? 2 : fewest_polyline_parts);
    }
  }
  return terms;
}

}  // namespace

Terms condense(Terms terms, const Clock& clock) {
  const Terms joined = join_halves(terms, clock);
  Terms best = grouped(joined, clock);
  // Pulses of two series may be the halves of a biphasic pulse by chance.
  if (joined.size() < terms.size() && std::ranges::count(best, Form::series, &Term::form) > 0) {
    Terms other = join_halves(grouped(std::move(terms), clock), clock);
    best = description_length(other) < description_length(best) + series_preference ? other : best;
  }
  sort_by_start(best);
  return best;
}

}  // namespace nwbstim::inference
