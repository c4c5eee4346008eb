#pragma once

#include "infer/waves/decomposition.hpp"

namespace nwbstim::inference {

/// Takes sines and chirps out of the curved pieces of an ideal waveform, one after another.
/// `jitter` is the relative error of the clock that they were computed with.
Decomposition peel_waves(std::span<const double> values, std::vector<Piece> pieces,
                         const Clock& clock, const Tolerance& tolerance, double jitter,
                         Effort effort);

}  // namespace nwbstim::inference
