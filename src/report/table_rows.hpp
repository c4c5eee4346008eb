#pragma once

#include <nwbstim/table.hpp>

namespace nwbstim {

/// The rows and the errors of one file, unfiltered.
Table rows_of_file(const std::filesystem::path& path, const TableOptions& options);

/// The columns that every table of that kind starts with.
std::vector<std::string> leading_columns(bool pulses);

}  // namespace nwbstim
