#pragma once

#include <nwbstim/table.hpp>

#include "table/row_filter.hpp"

namespace nwbstim {

/// What one file adds to a table: the rows that the filter has kept, and what all its rows showed.
struct FileTable {
  Table table{};  ///< without its columns
  FilterEvidence evidence{};
};

/// Throws Error if the file cannot be read at all.
FileTable table_of_file(const std::filesystem::path& path, const TableOptions& options,
                        const std::optional<RowFilter>& filter);

/// The same for what has been read already.
FileTable table_of_series(const std::string& file, std::vector<SeriesReport> sweeps,
                          const std::vector<VisualProtocol>& visual, const TableOptions& options,
                          const std::optional<RowFilter>& filter);

}  // namespace nwbstim
