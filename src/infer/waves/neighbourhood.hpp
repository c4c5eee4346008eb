#pragma once

#include "infer/waves/decomposition.hpp"
#include "infer/waves/fit.hpp"

namespace nwbstim::inference {

/// A straight piece near a curve may be a chord of it, and may be missed by so many tolerances.
inline constexpr double chord_tolerance_factor = 2;

/// A curve that is to be explained, and what is known around it.
struct Neighbourhood {
  Stretch curve{};
  Waves waves{};                ///< all held, the nearest first
  std::size_t n_near = 0;       ///< of them may reach into the curve
  StraightSegments segments{};  ///< where these waves leave straight lines
};

/// The curved pieces, with those that only a pulse parts as one.
std::vector<Stretch> curves_of(const std::vector<Piece>& pieces);

/// Whether a wave on this support may reach into the curve.
bool is_near(Stretch support, Stretch curve);

/// The places of the few waves that are nearest to a curve, the nearest first.
std::vector<std::size_t> neighbours(const Waves& waves, Stretch curve);

/// With the `known` waves of the decomposition, which are given by their places.
Neighbourhood neighbourhood_of(Stretch curve, const Decomposition& decomposition,
                               const std::vector<std::size_t>& known);

}  // namespace nwbstim::inference
