#pragma once

#include <nwbstim/table.hpp>

/// Rows and errors travel from a worker process as bytes.
namespace nwbstim {

std::string pack_table(const Table& table);
Table unpack_table(std::string bytes);

}  // namespace nwbstim
