#pragma once

#include "infer/measured/segments.hpp"
#include "infer/terms/cost.hpp"
#include "infer/waves/wave.hpp"

namespace nwbstim::inference {

/// A description that has yet to be tested.
struct Candidate {
  Terms terms;
  std::vector<Piece> pieces;  ///< those that are curved are copied as samples

  [[nodiscard]] double cost() const { return description_length(terms, pieces, measured_costs); }
};

/// The segments as pieces, with the uncertainty of their levels and times.
std::vector<Piece> to_pieces(const Segments& segments, const Measurement& trace,
                             const Clock& clock);

/// The ways to describe the pieces together with the waves, with their values fitted.
std::vector<Candidate> candidates_for(std::vector<Piece> pieces, const Waves& waves,
                                      const Measurement& trace, const Clock& clock);

}  // namespace nwbstim::inference
