#pragma once

#include "infer/measured/segments.hpp"

namespace nwbstim::inference {

/// Takes the hum out of a measured trace, and finds its artefacts, noise and wander. `interval` is
/// the time between samples, in seconds.
Measurement clean_up(const Column& values, double interval);

}  // namespace nwbstim::inference
