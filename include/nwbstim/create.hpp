#pragma once

#include <nwbstim/protocol.hpp>

namespace nwbstim {

/// Writes a complete NWB file with one series for each sweep, whole or not at all.
void create_file(const Protocol& protocol, const std::filesystem::path& path,
                 bool overwrite = false);

/// What is valid, but likely not meant: a component that the sweep never reaches, a pulse shorter
/// than a sample, a frequency above half the rate.
std::vector<std::string> warnings(const Protocol& protocol);

/// The version of nwbstim.
std::string_view version();

/// The licences of the NWB schemas that are embedded in the library.
std::string_view licence_notice();

}  // namespace nwbstim
