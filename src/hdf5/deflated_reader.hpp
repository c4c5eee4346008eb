#pragma once

#include "hdf5/guard.hpp"

namespace nwbstim::h5 {

/// Reads all of a one-dimensional dataset of plain numbers that gzip has compressed. HDF5 would
/// inflate it with zlib, under the lock. This takes the chunks as they are stored, and inflates
/// them with libdeflate, which is several times faster, while other threads go on reading.
///
/// Returns false for any other dataset, and if anything is amiss. HDF5 then reads it, or says why
/// it cannot.
bool read_deflated(hid_t dataset, hid_t type, std::span<double> out);

}  // namespace nwbstim::h5
