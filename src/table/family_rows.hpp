#pragma once

#include <nwbstim/report.hpp>

#include "table/row.hpp"

namespace nwbstim {

/// A row for each family among the sweeps, all of which have components. Where one protocol name
/// covers stimuli of several kinds, each kind is a family, so that a search finds all of them.
std::vector<TableRow> family_rows(const std::string& file, const std::vector<SeriesReport>& sweeps);

/// All the columns that such a row may have.
std::vector<std::string> family_columns();

}  // namespace nwbstim
