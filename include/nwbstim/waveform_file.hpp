#pragma once

#include <filesystem>
#include <nwbstim/trace.hpp>
#include <optional>
#include <string>
#include <vector>

/// \file
/// Waveforms outside NWB: CSV, TSV and other text tables, Axon ATF, and NumPy's NPY.

namespace nwbstim {

class Breakpoints;

/// What a file may leave unsaid.
struct WaveformOptions {
  std::string unit{};            ///< of the values: "pA", "mV", or "none" for pure numbers
  std::string time_unit{};       ///< of the time column: "s", "ms"
  std::optional<double> rate{};  ///< in hertz
};

/// Returns every series of a file, in SI. The content tells the format, whatever the file's name.
/// Throws InputError if the file cannot be read or is malformed, or if an option is needed and
/// missing, or contradicts the file.
std::vector<Trace> read_waveforms(const std::filesystem::path& path,
                                  const WaveformOptions& options = {});

/// Does the same for a file's content. `source` names it in errors, and names a series that has no
/// name.
std::vector<Trace> parse_waveforms(std::string bytes, const std::string& source,
                                   const WaveformOptions& options = {});

/// Streams series into a .csv, .tsv, .npy or .atf file, which appears whole or not at all. Throws
/// InputError for another extension. Throws CheckError if there is no series or the format cannot
/// hold them, as when their times differ. It also throws as OutputFile does.
void write_waveforms(const std::filesystem::path& path, const std::vector<Trace>& traces,
                     bool overwrite = false);

/// Writes named lists of points as CSV, with the columns time and value, and the column series if
/// there are several lists. Throws InputError if there is no list or the name does not end in .csv,
/// and CheckError if the lists differ in unit. It also throws as OutputFile does.
void write_breakpoints(const std::filesystem::path& path,
                       const std::vector<std::pair<std::string, Breakpoints>>& lists,
                       bool overwrite = false);

}  // namespace nwbstim
