#pragma once

#include "infer/wave_fit.hpp"

namespace nwbstim::inference {

/// Finds waves that fit some part of a curved stretch, and follows them as far as they go. They
/// share one support. `known` are waves next to the stretch, which may reach into it.
Waves search_waves(const WaveFitter& fitter, Stretch curve, const Waves& known);

/// The wave, as far as it goes beyond its cells.
Wave follow_wave(const WaveFitter& fitter, const Wave& wave);

/// The simplest form in which a wave fits these cells, fitted.
std::optional<Wave> simplest_fit(const WaveFitter& fitter, const Wave& wave,
                                 const std::vector<Stretch>& cells);

}  // namespace nwbstim::inference
