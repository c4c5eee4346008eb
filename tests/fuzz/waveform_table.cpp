// Any bytes are either refused with an InputError, or give series that can be read to their end.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <nwbstim/error.hpp>
#include <nwbstim/waveform_file.hpp>

namespace {

void check_trace(const nwbstim::Trace& trace) {
  const bool sound = std::ssize(trace.samples()) == trace.n_samples && !trace.name.empty() &&
                     std::isfinite(trace.rate) && trace.rate >= 0 &&
                     std::ranges::is_sorted(trace.times());
  if (!sound) {
    std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::array<nwbstim::WaveformOptions, 3> choices{
      {{}, {.unit = "pA", .time_unit = "ms"}, {.unit = "mV", .rate = 1000}}};
  for (const auto& options : choices) {
    try {
      std::ranges::for_each(
          nwbstim::parse_waveforms({reinterpret_cast<const char*>(data), size}, "input", options),
          check_trace);
    } catch (const nwbstim::InputError&) {
      continue;
    }
  }
  return 0;
}
