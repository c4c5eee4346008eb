#pragma once

#include "nwb/contents.hpp"

/// Narrows a selection by what the walk over the file has read already, so that one sweep can be
/// taken without reading the others. That matters most for a file on a server.
namespace nwbstim {

using Candidates = std::vector<const NwbFile::Contents::Found*>;

/// Whether a shell pattern matches the path or the last name in it.
bool matches_series(const std::string& pattern, const std::string& path);

/// The series of which a selection with this pattern may take a sweep.
Candidates candidates_for(const NwbFile::Contents& contents, const std::string& pattern);

/// Those that have this sweep number, or are of a type that has none. Templates are left out.
Candidates with_sweep_number(const NwbFile::Contents& contents, Candidates candidates,
                             std::uint64_t number);

}  // namespace nwbstim
