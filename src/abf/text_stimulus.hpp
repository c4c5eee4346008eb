#pragma once

#include <filesystem>
#include <nwbstim/trace.hpp>

namespace nwbstim::abf {

/// The sweeps of one signal of an ATF file, as the numbers that stand in it. Signals count from 0.
/// Throws InputError if it is not such a file.
std::vector<Trace> read_text_stimulus(const std::filesystem::path& path, int signal);

}  // namespace nwbstim::abf
