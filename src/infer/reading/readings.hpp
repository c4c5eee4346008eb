#pragma once

#include "infer/pieces/pieces.hpp"
#include "infer/reading/terms.hpp"

namespace nwbstim::inference {

/// Descriptions of the pieces together with `waves`, the shortest first. Curved pieces are left
/// out.
std::vector<Terms> readings_of(const std::vector<Piece>& pieces, const Terms& waves,
                               const Clock& clock);

/// One term for each piece, or a polyline for many: long, but it rests on no guess.
Terms literal_reading(const std::vector<Piece>& pieces, const Terms& waves, const Clock& clock);

}  // namespace nwbstim::inference
