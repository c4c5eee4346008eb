#pragma once

#include <nwbstim/compare.hpp>

#include "compare/measurement.hpp"

namespace nwbstim::comparison {

/// `compare`, for a caller who has the measurement of the trace's recorded samples already. The
/// result is the same, and comes sooner. `known` may be null. It is not used for a trace that is
/// examined in several parts.
Fit compare(const Stimulus& stimulus, const Trace& trace, const Measurement* known);

}  // namespace nwbstim::comparison
