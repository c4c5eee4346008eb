#pragma once

#include <nwbstim/protocol.hpp>

/// \file
/// Writes a new NWB file from a protocol.

namespace nwbstim {

/// Writes a complete NWB file with one series for each sweep. It appears whole or not at all.
///
/// Throws InputError if a sweep lacks its kind, its rate or its duration, or has a series name that
/// cannot be used. Throws CheckError if a stimulus has the wrong unit for its kind of series, or
/// cannot be rendered. It also throws as OutputFile does.
void create_file(const Protocol& protocol, const std::filesystem::path& path,
                 bool overwrite = false);

/// Returns a sentence for each thing that is valid, but likely not meant: a component that the
/// sweep never reaches, a pulse shorter than a sample, or a frequency above half the rate.
std::vector<std::string> warnings(const Protocol& protocol);

/// Returns the version of nwbstim, as "major.minor.patch".
std::string_view version();

/// Returns the licences of the NWB schemas that are embedded in the library.
std::string_view licence_notice();

}  // namespace nwbstim
