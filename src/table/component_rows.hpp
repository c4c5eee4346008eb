#pragma once

#include <nwbstim/report.hpp>

#include "table/row.hpp"

/// A row for each component, or for each pulse. These throw InputError beyond the limit of rows.
namespace nwbstim {

void add_component_rows(std::vector<TableRow>& rows, const std::string& file,
                        const SeriesReport& sweep);
void add_component_rows(std::vector<TableRow>& rows, const std::string& file,
                        const VisualProtocol& visual);
void add_pulse_rows(std::vector<TableRow>& rows, const std::string& file,
                    const SeriesReport& sweep);

/// The columns that every table of that kind starts with.
std::vector<std::string> leading_columns(bool pulses);

/// The other columns that a row of that kind may have, with the parameters of these types.
std::vector<std::string> further_columns(bool pulses, const TypeCatalog& types);

}  // namespace nwbstim
