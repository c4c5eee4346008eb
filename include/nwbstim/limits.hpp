#pragma once

#include <cstddef>
#include <cstdint>

/// \file
/// Input beyond these is refused, so that a damaged or hostile file cannot exhaust the machine.

namespace nwbstim::limits {

/// Levels of components inside components.
inline constexpr int nesting = 32;
/// Components in one stimulus, nested ones included.
inline constexpr std::size_t components = 200'000;
/// Components in one protocol over all of its sweeps, after recipes are expanded.
inline constexpr std::size_t protocol_components = 500'000;
/// Components that one recipe expands to.
inline constexpr std::size_t recipe_components = 10'000;
/// Pulses, segments and repetitions in one stimulus, with repeats multiplied out.
inline constexpr double pulses = 1e9;
/// Values in one array parameter.
inline constexpr std::size_t array_values = 20'000'000;
/// Values that one stimulus generates and keeps in memory, such as those of a power-law noise.
inline constexpr double generated_values = 2e7;
/// Values in one Ornstein-Uhlenbeck noise.
inline constexpr double ou_values = 1e9;
/// Events that one Poisson train has on average.
inline constexpr double events = 1e7;
/// Samples in one series.
inline constexpr std::int64_t samples = 100'000'000'000;
/// Columns in one series.
inline constexpr std::int64_t series_columns = 1024;
/// Sweeps in one protocol, or in one series of several columns.
inline constexpr std::size_t sweeps = 100'000;
/// Points in one list of breakpoints.
inline constexpr std::size_t breakpoints = 10'000'000;
/// Rows that `table`, or the table of intervals, has for one file.
inline constexpr std::size_t table_rows = 500'000;
/// Bytes in a protocol or an extension's source file.
inline constexpr std::size_t document_bytes = std::size_t{64} << 20;
/// Values in a YAML or JSON document, with its aliases expanded.
inline constexpr std::size_t document_values = 3'000'000;
/// Bytes in a waveform file that is text. An NPY file is read on demand, and has no limit.
inline constexpr std::size_t waveform_text_bytes = std::size_t{512} << 20;
/// Columns in a waveform file.
inline constexpr std::size_t waveform_columns = 20'000;
/// Cells in a waveform file that is text.
inline constexpr std::size_t waveform_cells = 50'000'000;
/// Bytes of specification cached in one NWB file.
inline constexpr std::size_t cached_spec_bytes = std::size_t{16} << 20;

}  // namespace nwbstim::limits
