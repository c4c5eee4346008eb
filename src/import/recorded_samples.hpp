#pragma once

#include "abf/contents.hpp"
#include "hdf5/deflated_writer.hpp"

namespace nwbstim::abf {

/// Copies one sweep of every input into the `data` of its series, which are in the order of the
/// inputs. The numbers stay as they are stored, and the attributes turn them into SI. It reads the
/// file once, and holds one chunk at a time.
void copy_sweep(const AbfFile::Contents& file, std::size_t sweep,
                const std::vector<h5::Object>& series, h5::DeflatedWriter& writer);

}  // namespace nwbstim::abf
