#pragma once

#include "infer/waves/track.hpp"

namespace nwbstim::inference {

/// Finds waves that fit some window of a curve, alone or with known ones, and that go on far beyond
/// it. `rest` is what the known waves leave.
std::optional<Track> search_waves(const WaveFitter& fitter, std::span<const double> rest,
                                  const Neighbourhood& neighbourhood, Effort effort);

/// The same where nothing is known, and noise hides whether a wave ends sharply.
Waves search_waves(const WaveFitter& fitter, Stretch curve);

}  // namespace nwbstim::inference
