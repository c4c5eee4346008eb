#include <array>
#include <nwbstim/protocol.hpp>
#include <nwbstim/render.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const auto protocol = nwbstim::parse_protocol({reinterpret_cast<const char*>(data), size});
    if (!protocol.sweeps.empty() && protocol.sweeps.size() < 100) {
      nwbstim::parse_protocol(to_yaml(protocol));
      std::array<double, 100> samples{};
      nwbstim::PreparedStimulus(protocol.sweeps.back().stimulus).render(1e6, 100'000, samples);
    }
  } catch (const nwbstim::Error&) {
    return 0;
  }
  return 0;
}
