#pragma once

#include <nwbstim/report.hpp>

#include "hdf5/hdf5.hpp"

namespace nwbstim::mies {

/// Gives inferred components the names and the roles that MIES recorded for their sweeps. Their
/// numbers stay those of the samples. It does nothing to the series of any other file. Where the
/// records cannot be read, the series get a note that says so.
void label_components(const h5::Object& root, std::vector<SeriesReport>& reports);

}  // namespace nwbstim::mies
