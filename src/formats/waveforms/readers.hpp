#pragma once

#include <functional>
#include <nwbstim/waveform_file.hpp>
#include <span>
#include <string_view>

#include "formats/npy_header.hpp"

namespace nwbstim::waveforms {

/// Bytes that are read on demand, from any thread.
struct ByteSource {
  std::uint64_t size = 0;
  std::function<void(std::uint64_t, std::span<char>)> read{};
};

/// The series of an NPY file. They have no names, and read their samples on demand.
std::vector<Trace> read_npy(const ByteSource& bytes, const std::string& source,
                            const WaveformOptions& options);

/// The series of a text table or an ATF file, from decoded text. Some may have no name.
std::vector<Trace> read_table(std::string_view text, const std::string& source,
                              const WaveformOptions& options);

}  // namespace nwbstim::waveforms
