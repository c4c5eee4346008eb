// Joins terms that are one component together: the phases of a biphasic pulse, the strokes of a
// triangle, the pulses of a series, and the parts of a polyline.
#include "infer/terms/motifs.hpp"
#include "infer/terms/period_fit.hpp"

namespace nwbstim::inference {
namespace {

/// The share of the range of a duration by which it is usually off: each edge by half a sample.
constexpr double duration_error_share = 0.25;
/// Up to so many pulses of an irregular series are evenly spaced by chance.
constexpr std::size_t longest_chance_train = 4;
/// The less pulses have in common, the more of them it takes to be a series and not epochs: if they
/// have one shape, one duration or amplitude, or nothing.
constexpr std::size_t fewest_equal_pulses = 3;
constexpr std::size_t fewest_similar_pulses = 5;
constexpr std::size_t fewest_unlike_pulses = 9;

Estimate charge(const Term& pulse) {
  Estimate product = pulse.amplitude * pulse.duration();
  product.uncertainty +=
      std::abs(pulse.amplitude.value) * (pulse.end - pulse.start).width() * duration_error_share;
  return product;
}

bool are_phases(const Term& a, const Term& b) {
  const TimeEstimate gap = b.start - a.end;
  const bool is_likely = b.end.best - a.start.best <= longest_biphasic ||
                         (gap.low <= 0 && a.amplitude.equals(-b.amplitude));
  return a.form == Form::pulse && b.form == Form::pulse && is_likely && gap.high >= 0 &&
         gap.low <= std::max(a.duration(), b.duration()) &&
         a.amplitude.value * b.amplitude.value < 0 && charge(a).equals(-charge(b));
}

bool ends_at_zero(const Term& ramp) {
  Estimate last = ramp.final_amplitude();
  last.uncertainty += ramp.amplitude.uncertainty;
  return last.is_zero();
}

bool are_strokes(const Term& up, const Term& down) {
  return up.form == Form::ramp && down.form == Form::ramp && up.end.overlaps(down.start) &&
         up.amplitude.is_zero() && up.final_amplitude().equals(down.amplitude) &&
         ends_at_zero(down);
}

Term joined(const Term& a, const Term& b, const Clock& clock) {
  if (a.form == Form::ramp) {
    PeriodFit period_fit(1);
    period_fit.add(0, 0, a.start);
    period_fit.add(0, 1, b.end);
    return {.form = Form::triangle_wave,
            .start = a.start,
            .end = b.end,
            .amplitude = b.amplitude,
            .period = period_fit.period(clock),
            .turn = a.end};
  }
  Term both = group(Form::biphasic, {a, b});
  both.amplitude = a.amplitude.equals(-b.amplitude) ? a.amplitude : Estimate{};
  return both;
}

bool is_straight(const Term& term) { return term.form == Form::pulse || term.form == Form::ramp; }
bool same_height(const Term& a, const Term& b) { return a.amplitude.equals(b.amplitude); }
bool same_length(const Term& a, const Term& b) {
  return (a.end - a.start).overlaps(b.end - b.start);
}

bool is_short_train(const Term& term) {
  return term.is_train() && term.count <= longest_chance_train && !term.cut_short;
}

const Term& pulse_of(const Term& term) { return is_short_train(term) ? term.parts.front() : term; }

/// The set as one series, or as it is if its pulses are too few or touch.
Terms as_series(Terms set, std::size_t fewest) {
  Terms pulses;
  for (const Term& term : set) {
    for (std::size_t k = 0; k < term.count; ++k) {
      pulses.push_back(delayed(pulse_of(term), static_cast<double>(k) * term.period));
    }
  }
  sort_by_start(pulses);
  const auto touch = [](const Term& a, const Term& b) { return a.end.best >= b.start.best; };
  if (set.size() < 2 || pulses.size() < fewest ||
      std::ranges::adjacent_find(pulses, touch) != pulses.end()) {
    return set;
  }
  Term series = group(Form::series, std::move(pulses));
  const Term& first = series.parts.front();
  if (std::ranges::all_of(series.parts, [&](const Term& p) { return same_height(p, first); })) {
    series.amplitude = first.amplitude;
  }
  return {std::move(series)};
}

template <class Same>
Terms join_series_of(Terms terms, std::size_t fewest, bool with_trains, const Same& same) {
  Terms pulses;
  Terms others;
  for (Term& term : terms) {
    const bool fits =
        (term.form == Form::pulse && !term.at_boundary) || (with_trains && is_short_train(term));
    (fits ? pulses : others).push_back(std::move(term));
  }
  for (Terms& set : classify(std::move(pulses), [&](const Term& a, const Term& b) {
         return same(pulse_of(a), pulse_of(b));
       })) {
    append(others, as_series(std::move(set), fewest));
  }
  return others;
}

}  // namespace

Terms join_halves(Terms terms, const Clock& clock) {
  constexpr std::size_t reach = 4;  // other terms may start between the two
  sort_by_start(terms);
  Terms result;
  std::vector<bool> used(terms.size());
  for (std::size_t i = 0; i < terms.size(); ++i) {
    for (std::size_t j = i + 1; !used[i] && j < std::min(terms.size(), i + 1 + reach); ++j) {
      if (!used[j] && (are_phases(terms[i], terms[j]) || are_strokes(terms[i], terms[j]))) {
        result.push_back(joined(terms[i], terms[j], clock));
        used[i] = true;
        used[j] = true;
      }
    }
    if (!used[i]) {
      result.push_back(std::move(terms[i]));
    }
  }
  return result;
}

Terms join_runs(Terms terms, std::size_t fewest) {
  sort_by_start(terms);
  Terms result;
  Terms run;
  const auto close = [&] {
    append(result, run.size() >= fewest ? Terms{group(Form::polyline, run)} : run);
    run.clear();
  };
  for (Term& term : terms) {
    if (is_straight(term) && !run.empty() && run.back().end.best != term.start.best &&
        !(run.back().form == Form::ramp && run.back().end.overlaps(term.start))) {
      close();
    }
    (is_straight(term) ? run : result).push_back(std::move(term));
  }
  close();
  return result;
}

Terms join_series(Terms terms) {
  terms = join_series_of(std::move(terms), fewest_equal_pulses, true, alike);
  terms = join_series_of(std::move(terms), fewest_similar_pulses, false, same_length);
  terms = join_series_of(std::move(terms), fewest_similar_pulses, false, same_height);
  return join_series_of(std::move(terms), fewest_unlike_pulses, false,
                        [](const Term&, const Term&) { return true; });
}

Term as_wave(Term repeat) {
  const Term& only = repeat.parts.front();
  const Terms& parts =
      only.form == Form::biphasic && repeat.parts.size() == 1 ? only.parts : repeat.parts;
  const Term& first = parts.front();
  const Term& last = parts.back();
  if (parts.size() > 2 || !(last.end - repeat.period).overlaps(first.start)) {
    return repeat;
  }
  Term wave = repeat;
  wave.parts.clear();
  wave.form = Form::triangle_wave;
  wave.amplitude = first.amplitude;
  wave.turn = first.end;
  if (parts.size() == 2) {
    wave.form = Form::square_wave;
    const bool alternates = first.form == Form::pulse && last.form == Form::pulse &&
                            first.end.overlaps(last.start) &&
                            first.amplitude.equals(-last.amplitude);
    return alternates ? wave : repeat;
  }
  if (first.form == Form::triangle_wave && first.count == 1 && !first.cut_short) {
    wave.turn = first.turn;
  } else if (first.form == Form::ramp && first.amplitude.is_zero()) {
    wave.amplitude = first.final_amplitude();
  } else if (first.form == Form::ramp && ends_at_zero(first)) {
    wave.turn = first.start;
  } else {
    return repeat;
  }
  return wave;
}

}  // namespace nwbstim::inference
