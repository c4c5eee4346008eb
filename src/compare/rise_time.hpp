#pragma once

#include "compare/artefacts.hpp"

namespace nwbstim::comparison {

/// In samples, about how long the trace's edges take from 10% to 90%. It is 1 if there are none, or
/// if the largest is too slow to be an edge.
///
/// The largest contrast in a trace doubles with the window length while the windows are shorter
/// than an edge, and stops growing once they are longer. On a ramp it goes on growing, and on a
/// wave it falls again.
double rise_time(std::span<const double> values, const std::vector<Artefact>& artefacts,
                 const Noise& trace_noise);

}  // namespace nwbstim::comparison
