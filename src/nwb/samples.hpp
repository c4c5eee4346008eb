#pragma once

#include <nwbstim/trace.hpp>

#include "hdf5/hdf5.hpp"
#include "nwb/part.hpp"
#include "protocol/series_types.hpp"

namespace nwbstim {

struct StoredSamples {
  Trace trace;
  double starting_time = 0;
  std::vector<std::string> notes{};
  double conversion = 1;  ///< from a stored number to SI
  h5::Address data_address = 0;
};

/// Throws InputError unless the data of the time series is numbers, in one column or in several.
DataShape data_shape(const h5::Object& series);

/// Why the part is not within data of this shape.
std::string describe_outside(const SeriesPart& part, const DataShape& shape);

/// The samples of any time series, or of a part of it, in SI. `fixed_unit` is the one that its type
/// prescribes, if any. Throws InputError if they cannot be read as one signal in time.
StoredSamples open_samples(const h5::Object& series, std::string_view fixed_unit,
                           const SeriesPart& part = {});

/// The trace of a whole series with a rate that was opened before, reading from `data` again.
Trace reopened(const StoredSamples& before, const h5::Object& data);

/// What a plain PatchClampSeries is read as: a current-clamp stimulus if it holds a current, a
/// voltage-clamp stimulus if it holds a voltage, and else any time series.
const SeriesType& type_by_unit(const h5::Object& series);

}  // namespace nwbstim
