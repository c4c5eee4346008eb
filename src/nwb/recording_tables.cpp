#include "nwb/recording_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "nwb/table_writer.hpp"

namespace nwbstim {
namespace {

h5::Data::Stretch whole_series(const RecordingTables::Entry& entry) {
  if (entry.n_samples > std::numeric_limits<std::int32_t>::max()) {
    throw InputError(fmt::format(
        "a sweep of {} samples is beyond the limit of NWB's table of recordings, 2147483647",
        entry.n_samples));
  }
  return {0, static_cast<std::int32_t>(entry.n_samples), entry.series};
}

/// A column whose lists take all the rows of another table, in order.
TableWriter::Column groups_of_rows(std::string name, std::string description,
                                   const h5::Object& table, std::vector<double> ends) {
  std::vector<double> rows(static_cast<std::size_t>(ends.back()));
  std::iota(rows.begin(), rows.end(), 0.0);
  return {.name = std::move(name),
          .description = std::move(description),
          .values = h5::Data::numbers(rows, "int64"),
          .is_ragged = true,
          .nwb_type = "DynamicTableRegion",
          .table = table.address(),
          .list_ends = std::move(ends)};
}

}  // namespace

void RecordingTables::add_stimulus(const Entry& entry) {
  entries_.push_back(entry);
  rows_.push_back({entry.sweep_number, entry.electrode, whole_series(entry)});
}

void RecordingTables::add_response(const Entry& entry) {
  entries_.push_back(entry);
  for (auto row = rows_.rbegin(); row != rows_.rend() && row->sweep_number == entry.sweep_number;
       ++row) {
    if (row->electrode == entry.electrode) {
      row->response = whole_series(entry);
      return;
    }
  }
  rows_.push_back({entry.sweep_number, entry.electrode, std::nullopt, whole_series(entry)});
}

void RecordingTables::begin_run(std::string protocol_name) {
  runs_[rows_.size()] = std::move(protocol_name);
}

void RecordingTables::write(const h5::Object& root) const {
  using h5::Data;
  if (rows_.empty()) {
    return;
  }
  std::vector<Data::Stretch> stimuli;
  std::vector<Data::Stretch> responses;
  std::vector<h5::Address> electrodes;
  std::vector<double> sweep_ends;
  std::vector<double> run_ends;
  std::vector<std::string> run_names;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const Row& row = rows_[i];
    // A row that lacks one of the two refers to the other, with -1 for the start and the count.
    const Data::Stretch absent{-1, -1, (row.stimulus ? row.stimulus : row.response)->timeseries};
    stimuli.push_back(row.stimulus.value_or(absent));
    responses.push_back(row.response.value_or(absent));
    electrodes.push_back(row.electrode);
    if (runs_.contains(i)) {
      run_names.push_back(runs_.at(i));
    }
    const bool is_last = i + 1 == rows_.size();
    if (is_last || rows_[i + 1].sweep_number != row.sweep_number) {
      sweep_ends.push_back(static_cast<double>(i + 1));
    }
    if (is_last || runs_.contains(i + 1)) {
      run_ends.push_back(static_cast<double>(sweep_ends.size()));
    }
  }

  const h5::Object folder = *root.child("general/intracellular_ephys");
  const TableWriter tables(root);
  // Core fixes the description of each of these tables.
  const auto write_part = [&](const h5::Object& parent, const std::string& name,
                              const std::string& nwb_type,
                              const std::vector<TableWriter::Column>& columns) {
    return tables.write(parent, name, nwb_type, "", rows_.size(), columns);
  };
  const h5::Object recordings =
      write_part(folder, "intracellular_recordings", "IntracellularRecordingsTable", {});
  recordings.set_attribute("categories", Data::texts({"electrodes", "stimuli", "responses"}));
  write_part(recordings, "electrodes", "IntracellularElectrodesTable",
             {{"electrode", "The electrode of each recording.", Data::references(electrodes)}});
  write_part(recordings, "stimuli", "IntracellularStimuliTable",
             {{.name = "stimulus",
               .description = "The stimulus of each recording.",
               .values = Data::stretches(stimuli),
               .refers_to_samples = true}});
  write_part(recordings, "responses", "IntracellularResponsesTable",
             {{.name = "response",
               .description = "The response of each recording, if one was recorded.",
               .values = Data::stretches(responses),
               .refers_to_samples = true}});
  if (!run_names.empty()) {
    const h5::Object sweeps = tables.write(
        folder, "simultaneous_recordings", "SimultaneousRecordingsTable",
        "The recordings of each sweep.", sweep_ends.size(),
        {groups_of_rows("recordings", "One for each electrode.", recordings, sweep_ends)});
    tables.write(folder, "sequential_recordings", "SequentialRecordingsTable",
                 "The sweeps of each run of a protocol.", run_names.size(),
                 {groups_of_rows("simultaneous_recordings", "The sweeps.", sweeps, run_ends),
                  {"stimulus_type", "The name of the protocol.", Data::texts(run_names)}});
  }

  // NWB has deprecated this table, but IPFX finds sweeps through it alone.
  std::vector<h5::Address> series;
  std::vector<double> sweep_numbers;
  for (const Entry& entry : entries_) {
    series.push_back(entry.series);
    sweep_numbers.push_back(static_cast<double>(entry.sweep_number));
  }
  tables.write(
      folder, "sweep_table", "SweepTable", "The series of each sweep number.", series.size(),
      {{.name = "series",
        .description = "A stimulus or a response of the sweep.",
        .values = Data::references(series),
        .is_ragged = true},
       {"sweep_number", "The number of the sweep.", Data::numbers(sweep_numbers, "uint32")}});
}

}  // namespace nwbstim
