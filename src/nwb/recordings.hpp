#pragma once

#include <map>

#include "hdf5/hdf5.hpp"
#include "nwb/part.hpp"

/// NWB's table of intracellular recordings. Each row pairs a range of a stimulus series with a
/// range of a response.
namespace nwbstim {

struct RecordingRow {
  SampleRange stimulus;
  h5::Address response_series = 0;  ///< 0 if the row has no response
  SampleRange response{};
  std::string stimulus_type{};  ///< the name of the protocol, in a column that NeuroConv adds
};

/// The rows that have a stimulus, by the address of its series. Throws InputError if the file has
/// the table, but it cannot be read.
std::map<h5::Address, std::vector<RecordingRow>> read_recording_rows(const h5::Object& root);

/// As much of a row's range as a series of this length has, since recordings can stop early.
std::optional<SampleRange> recorded_range(const SampleRange& range, std::int64_t n_samples);

/// The sweeps of a series with these rows, in order and each once: its ranges in each column.
std::vector<SeriesPart> listed_parts(const std::vector<RecordingRow>& rows, const DataShape& shape);

}  // namespace nwbstim
