#include <nwbstim/stytra.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const auto imported = nwbstim::parse_stytra({reinterpret_cast<const char*>(data), size}, "log");
    time_course(imported.protocol.visual.front(), "x");
  } catch (const nwbstim::Error&) {
    return 0;
  }
  return 0;
}
