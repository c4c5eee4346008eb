#include "nwb/recordings.hpp"

#include <algorithm>
#include <nwbstim/limits.hpp>
#include <nwbstim/text.hpp>
#include <set>

namespace nwbstim {
namespace {

const std::string recordings_table = "/general/intracellular_ephys/intracellular_recordings/";

struct TableReference {
  h5::Address series = 0;  ///< 0 where the row has none
  SampleRange range{};
};

/// A row without a stimulus, or without a response, refers to its other series, with -1 for the
/// start and the count.
std::vector<TableReference> read_table_references(const h5::Object& root, const std::string& path) {
  const auto column = root.child(recordings_table + path);
  if (!column) {
    return {};
  }
  const h5::Array values = column->values();
  const std::vector<double> starts = values.numbers("idx_start");
  const std::vector<double> counts = values.numbers("count");
  const std::vector<h5::Address> targets = values.references("timeseries");
  // An unsigned column holds -1 as its largest number.
  const auto is_index = [](double value) {
    return value >= 0 && value <= limits::samples && value != UINT32_MAX;
  };
  std::vector<TableReference> references(targets.size());
  for (std::size_t row = 0; row < targets.size(); ++row) {
    if (is_index(starts[row]) && is_index(counts[row])) {
      references[row] = {
          targets[row],
          {static_cast<std::int64_t>(starts[row]), static_cast<std::int64_t>(counts[row])}};
    }
  }
  return references;
}

std::vector<std::string> read_stimulus_types(const h5::Object& root) {
  const auto column = root.child(recordings_table + "stimulus_type");
  return column && !column->is_group() && column->values().type().kind == h5::DataType::Kind::text
             ? column->values().texts()
             : std::vector<std::string>{};
}

}  // namespace

std::map<h5::Address, std::vector<RecordingRow>> read_recording_rows(const h5::Object& root) {
  const auto stimuli = read_table_references(root, "stimuli/stimulus");
  auto responses = read_table_references(root, "responses/response");
  auto stimulus_types = read_stimulus_types(root);
  responses.resize(stimuli.size());
  stimulus_types.resize(stimuli.size());
  std::map<h5::Address, std::vector<RecordingRow>> rows;
  for (std::size_t i = 0; i < stimuli.size(); ++i) {
    if (stimuli[i].series != 0) {
      rows[stimuli[i].series].push_back({stimuli[i].range, responses[i].series, responses[i].range,
                                         valid_utf8(stimulus_types[i])});
    }
  }
  return rows;
}

std::optional<SampleRange> recorded_range(const SampleRange& range, std::int64_t n_samples) {
  const SampleRange recorded{range.first, std::min(range.count, n_samples - range.first)};
  return recorded.is_within(n_samples) ? std::optional(recorded) : std::nullopt;
}

std::vector<SeriesPart> listed_parts(const std::vector<RecordingRow>& rows,
                                     const DataShape& shape) {
  std::set<std::optional<SampleRange>> ranges;
  for (const RecordingRow& row : rows) {
    if (const auto range = recorded_range(row.stimulus, shape.n_samples)) {
      ranges.insert(range->count == shape.n_samples ? std::nullopt : range);
    }
  }
  if (ranges.empty()) {
    ranges.insert(std::nullopt);
  }
  std::vector<SeriesPart> parts;
  for (std::int64_t column = 0; column < shape.n_columns; ++column) {
    for (const auto& range : ranges) {
      parts.push_back({shape.n_columns > 1 ? std::optional(column) : std::nullopt, range});
    }
  }
  return parts;
}

}  // namespace nwbstim
