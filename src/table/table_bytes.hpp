#pragma once

#include "table/file_table.hpp"

/// The table of a file travels from a worker process as bytes.
namespace nwbstim {

std::string pack_table(const FileTable& part);
FileTable unpack_table(std::string bytes);

}  // namespace nwbstim
