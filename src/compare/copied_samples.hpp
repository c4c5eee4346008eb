#pragma once

#include <nwbstim/stimulus.hpp>
#include <nwbstim/trace.hpp>

namespace nwbstim::comparison {

/// The share of a sweep's duration in which a component lists samples and gives no formula.
double copied_fraction(const Stimulus& stimulus, const Trace& trace);

}  // namespace nwbstim::comparison
