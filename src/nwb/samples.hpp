#pragma once

#include <nwbstim/trace.hpp>

#include "hdf5/hdf5.hpp"

namespace nwbstim {

struct StoredSamples {
  Trace trace;
  double starting_time = 0;
  std::vector<std::string> notes{};
};

/// The samples of any time series, in SI. `fixed_unit` is the one that its type prescribes, if any.
/// Throws InputError if they cannot be read as one signal in time.
StoredSamples open_samples(const h5::Object& series, std::string_view fixed_unit);

}  // namespace nwbstim
