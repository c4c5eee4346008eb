#pragma once

#include "infer/pieces/pieces.hpp"
#include "infer/terms/terms.hpp"

namespace nwbstim::inference {

/// The `most` shortest descriptions of the pieces together with `waves`, the shortest first. There
/// is at least one. Curved pieces are left out, and the numbers have yet to be fitted.
std::vector<Terms> candidate_descriptions(const std::vector<Piece>& pieces, const Terms& waves,
                                          const Clock& clock, std::size_t most);

/// One term for each piece, or a polyline for many: long, but it rests on no guess.
Terms literal_description(const std::vector<Piece>& pieces, const Terms& waves, const Clock& clock);

}  // namespace nwbstim::inference
