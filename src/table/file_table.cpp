#include "table/file_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/abf.hpp>

#include "nwb/contents.hpp"
#include "table/component_rows.hpp"
#include "table/family_rows.hpp"

namespace nwbstim {
namespace {

/// The selected sweeps, with the components and the fits that the options ask for.
std::vector<SeriesReport> sweeps_to_list(const NwbFile& file, const TableOptions& options) {
  std::vector<SeriesReport> sweeps;
  std::vector<Series> to_infer;
  std::vector<std::size_t> places;
  for (Series& series : file.series(options.selection)) {
    if (options.infer && !series.stimulus && series.error.empty()) {
      places.push_back(sweeps.size());
      to_infer.push_back(series);
    }
    sweeps.push_back(options.families || options.infer ? with_fit(file, std::move(series))
                                                       : SeriesReport{std::move(series)});
  }
  std::vector<SeriesReport> inferred = infer_series(file, std::move(to_infer));
  for (std::size_t i = 0; i < places.size(); ++i) {
    sweeps[places[i]] = std::move(inferred[i]);
  }
  return sweeps;
}

std::string naming_file(const std::string& file, const std::string& message) {
  return message.starts_with(file) ? message : file + ": " + message;
}

/// An ABF file states its commands, and holds no samples of them to infer from or compare with.
FileTable table_of_abf(const std::filesystem::path& path, const TableOptions& options,
                       const std::optional<RowFilter>& filter) {
  const AbfFile file(path);
  std::vector<SeriesReport> sweeps;
  for (Series& series : file.series(options.selection)) {
    sweeps.push_back({std::move(series)});
  }
  FileTable part = table_of_series(path.string(), std::move(sweeps), {}, options, filter);
  for (const std::string& note : file.notes()) {
    part.table.notes.push_back(naming_file(path.string(), note));
  }
  return part;
}

}  // namespace

FileTable table_of_file(const std::filesystem::path& path, const TableOptions& options,
                        const std::optional<RowFilter>& filter) {
  if (looks_like_abf(path)) {
    return table_of_abf(path, options, filter);
  }
  const NwbFile file(path, options.types);
  const Selection& selection = options.selection;
  const bool lists_visual = !options.pulses && !options.families && !selection.takes_only_series();
  FileTable part = table_of_series(
      path.string(), sweeps_to_list(file, options),
      lists_visual ? file.visual_protocols(selection.pattern) : std::vector<VisualProtocol>{},
      options, filter);
  file.contents().file.require_intact();
  for (const std::string& note : file.notes()) {
    part.table.notes.push_back(naming_file(path.string(), note));
  }
  return part;
}

FileTable table_of_series(const std::string& file, std::vector<SeriesReport> sweeps,
                          const std::vector<VisualProtocol>& visual, const TableOptions& options,
                          const std::optional<RowFilter>& filter) {
  FileTable part;
  for (const SeriesReport& sweep : sweeps) {
    const Series& series = sweep.series;
    if (!series.error.empty()) {
      part.table.errors.push_back(naming_file(file, series.error));
    } else if (!series.stimulus) {
      ++part.table.passed_over;
    } else if (!sweep.fit && (options.families || options.infer) && !series.notes.empty()) {
      // The last note says why it has no verdict.
      part.table.notes.push_back(fmt::format("{}: {}: {}", file, series.name, series.notes.back()));
    }
  }
  std::erase_if(sweeps, [](const SeriesReport& sweep) { return !sweep.series.stimulus; });

  std::vector<TableRow> rows;
  if (options.families) {
    rows = family_rows(file, sweeps);
    sweeps.clear();
  }
  for (const SeriesReport& sweep : sweeps) {
    try {
      options.pulses ? add_pulse_rows(rows, file, sweep) : add_component_rows(rows, file, sweep);
    } catch (const Error& error) {
      part.table.errors.push_back(fmt::format("{}: {}: {}", file, sweep.series.path, error.what()));
    }
  }
  for (const VisualProtocol& protocol : visual) {
    add_component_rows(rows, file, protocol);
  }
  for (TableRow& row : rows) {
    if (!filter || filter->keeps(row, part.evidence)) {
      part.table.rows.push_back(std::move(row.cells));
    }
  }
  return part;
}

}  // namespace nwbstim
