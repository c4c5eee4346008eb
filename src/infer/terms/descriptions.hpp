#pragma once

#include "infer/pieces/pieces.hpp"
#include "infer/terms/terms.hpp"

namespace nwbstim::inference {

/// Descriptions of the pieces together with `waves`, the shortest first. Curved pieces are left
/// out.
std::vector<Terms> candidate_descriptions(const std::vector<Piece>& pieces, const Terms& waves,
                                          const Clock& clock);

/// One term for each piece, or a polyline for many: long, but it rests on no guess.
Terms literal_description(const std::vector<Piece>& pieces, const Terms& waves, const Clock& clock);

}  // namespace nwbstim::inference
