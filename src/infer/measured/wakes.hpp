#pragma once

#include "infer/measured/artefacts.hpp"
#include "infer/pieces/statistics.hpp"

namespace nwbstim::inference {

/// Lowers the wake that each artefact may have to what the values show after it and its like.
void bound_wakes(std::vector<Artefact>& artefacts, const Column& values, double interval);

/// Subtracts the decay that artefacts of one size have in common, such as an
/// afterhyperpolarisation.
void subtract_wakes(const std::vector<Artefact>& artefacts, Column& values, double sigma,
                    double interval);

}  // namespace nwbstim::inference
