// From pieces to candidate descriptions. The same pieces can be described in several ways, by what
// is assumed about the holding level, overlaps and corners. Each set of assumptions gives one
// candidate.
#include "infer/terms/descriptions.hpp"

#include "infer/terms/cost.hpp"
#include "infer/terms/events.hpp"
#include "infer/terms/motifs.hpp"

namespace nwbstim::inference {
namespace {

/// A piece is at the holding level if it is within this share of their uncertainty. A step of one
/// count is just at the whole uncertainty, and has to stay a step.
constexpr double holding_margin = 0.9;

/// The levels that may be the holding level, the likeliest first. A sweep need not begin on it.
std::vector<Estimate> holding_levels(const std::vector<Piece>& pieces) {
  std::vector<Estimate> levels;
  const auto add = [&](const Piece& piece) {
    const Estimate level{piece.level, piece.uncertainty};
    if (piece.is_flat() &&
        std::ranges::none_of(levels, [&](const Estimate& known) { return known.equals(level); })) {
      levels.push_back(level);
    }
  };
  add(pieces.front());
  add(pieces.back());
  add({});
  add(*std::ranges::max_element(pieces, {}, [](auto& p) { return p.is_flat() ? p.size() : 0; }));
  if (!pieces.front().is_flat() && !pieces.back().is_flat() && !pieces.front().curved) {
    add({{}, pieces.front().level, 0, false, pieces.front().uncertainty});
  }
  return levels;
}

/// One term for each piece that is not at the holding level.
void take_each_piece(const std::vector<Piece>& pieces, const Estimate& holding, const Clock& clock,
                     Terms& terms) {
  const auto height = [&](const Piece& piece) {
    return Estimate{piece.level, piece.uncertainty} - holding;
  };
  const auto is_holding = [&](const Piece& piece) {
    return piece.is_flat() &&
           std::abs(height(piece).value) <= holding_margin * height(piece).uncertainty;
  };
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const Piece& piece = pieces[i];
    if (piece.curved || is_holding(piece)) {
      continue;
    }
    const bool last = i + 1 == pieces.size();
    Term term{piece.slope == 0 ? Form::pulse : Form::ramp, piece.onset(clock),
              last ? clock.edge(piece.end) : pieces[i + 1].onset(clock), height(piece)};
    term.slope = {piece.slope, piece.slope_uncertainty};
    term.at_boundary = i == 0 || last;
    if (!last && piece.slope != 0 && is_holding(pieces[i + 1]) &&
        std::abs(term.final_amplitude().value) <= term.amplitude.uncertainty) {
      term.end.high = clock.edge(piece.end + 1).high;  // that sample is on both
    }
    terms.push_back(std::move(term));
  }
}

Terms terms_under(const std::vector<Piece>& pieces, const Terms& waves, const Clock& clock,
                  const Estimate& holding, Assumptions assumed) {
  Terms terms = waves;
  if (assumed.overlaps) {
    Events events = events_of(pieces, clock, assumed);
    take_triangle_waves(events, clock, terms);
    if (assumed.shared_edges) {
      take_motifs(events, clock, terms);
    }
    take_ramps(events, terms, assumed.shared_edges);
    take_trains(events, clock, terms);
    if (assumed.shared_edges) {
      take_series(events, terms);
      take_biphasic_pulses(events, terms);
    }
    take_pulses(events, terms);
  } else {
    take_each_piece(pieces, holding, clock, terms);
  }
  terms = condense(std::move(terms), clock);
  if (holding.value != 0) {
    terms.insert(terms.begin(), {.form = Form::holding, .amplitude = holding});
  }
  return terms;
}

bool has_overlap(const Terms& terms) {
  std::vector<std::pair<double, double>> spans;
  for (const Term& term : terms) {
    if (term.form == Form::pulse || term.form == Form::ramp) {
      spans.emplace_back(term.start.high, term.end.low);
    }
  }
  std::ranges::sort(spans);
  return std::ranges::adjacent_find(
             spans, [](const auto& a, const auto& b) { return b.first < a.second; }) != spans.end();
}

}  // namespace

std::vector<Terms> candidate_descriptions(const std::vector<Piece>& pieces, const Terms& waves,
                                          const Clock& clock, std::size_t most) {
  const bool has_slopes = std::ranges::any_of(pieces, [](const Piece& p) { return p.slope != 0; });
  std::vector<Terms> descriptions;
  for (const Estimate& holding : holding_levels(pieces)) {
    const auto add = [&](Assumptions assumed) {
      descriptions.push_back(terms_under(pieces, waves, clock, holding, assumed));
    };
    add({.holding = holding.value});
    const bool is_plain = descriptions.back().size() <= waves.size() + (holding.value != 0 ? 2 : 1);
    if (!is_plain) {
      add({.holding = holding.value, .shared_edges = true});
    }
    if (has_slopes) {
      add({.holding = holding.value, .corners_off_grid = false, .shared_edges = !is_plain});
    }
    add({.holding = holding.value, .overlaps = false});
  }
  // Most protocols are epochs in a row. So a ramp after a step is not taken for a ramp on a step.
  std::ranges::stable_sort(descriptions, {}, [](const Terms& terms) {
    return std::pair(cost_rank(description_length(terms)), has_overlap(terms));
  });
  descriptions.resize(std::min(descriptions.size(), most));
  return descriptions;
}

Terms literal_description(const std::vector<Piece>& pieces, const Terms& waves,
                          const Clock& clock) {
  std::vector<Piece> certain = pieces;
  for (Piece& piece : certain) {
    piece.uncertainty = 0;
    piece.slope_uncertainty = 0;
    piece.edge_uncertainty = 0;
  }
  const double holding = pieces.front().is_flat() ? pieces.front().level : 0;
  Terms terms;
  take_each_piece(certain, {holding}, clock, terms);
  terms = join_series(join_runs(std::move(terms), fewest_polyline_parts));
  append(terms, waves);
  if (holding != 0) {
    terms.push_back({.form = Form::holding, .amplitude = {holding}});
  }
  return terms;
}

}  // namespace nwbstim::inference
