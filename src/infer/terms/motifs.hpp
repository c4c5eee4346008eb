#pragma once

#include "infer/terms/terms.hpp"

namespace nwbstim::inference {

/// Says the same with fewer terms: biphasic pulses, trains, waves, repeated motifs and series.
Terms condense(Terms terms, const Clock& clock);

/// In seconds. Round steps balance in charge by chance so often that a longer biphasic pulse counts
/// only if it is symmetric, has no gap and shares no edge.
inline constexpr double longest_biphasic = 0.03;

/// So many adjoining pulses and ramps are a waveform of their own, and no longer epochs.
inline constexpr std::size_t fewest_polyline_parts = 12;

/// Makes one term of two that are the halves of a biphasic pulse or of a triangle.
Terms join_halves(Terms terms, const Clock& clock);

/// Makes a polyline of each run of at least `fewest` adjoining pulses and ramps.
Terms join_runs(Terms terms, std::size_t fewest);

/// Makes a series of pulses that are many, or of one shape.
Terms join_series(Terms terms);

/// A repeat as a square or triangle wave, if it is one.
Term as_wave(Term repeat);

/// Sorts terms into sets of those that are the `same` as the set's first, each in order of time.
template <class Same>
std::vector<Terms> classify(Terms terms, const Same& same) {
  constexpr std::size_t remembered = 128;  // sets; this keeps the time linear
  sort_by_start(terms);
  std::vector<Terms> sets;
  for (Term& term : terms) {
    const auto oldest = sets.end() - static_cast<std::ptrdiff_t>(std::min(sets.size(), remembered));
    const auto set =
        std::find_if(oldest, sets.end(), [&](auto& s) { return same(s.front(), term); });
    (set == sets.end() ? sets.emplace_back() : *set).push_back(std::move(term));
  }
  return sets;
}

inline void append(Terms& terms, Terms more) { std::ranges::move(more, std::back_inserter(terms)); }

}  // namespace nwbstim::inference
