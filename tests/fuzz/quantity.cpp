#include <cstdint>
#include <cstdlib>
#include <nwbstim/error.hpp>
#include <nwbstim/quantity.hpp>

// Whatever is accepted must also survive being written and read again.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  nwbstim::Quantity quantity;
  try {
    quantity = nwbstim::parse_quantity({reinterpret_cast<const char*>(data), size});
  } catch (const nwbstim::InputError&) {
    return 0;
  }
  const std::string unit = quantity.unit && quantity.unit->known ? quantity.unit->name : "";
  if (nwbstim::parse_quantity(nwbstim::format_quantity(quantity.value, unit, 0), unit) !=
      quantity.value) {
    std::abort();
  }
  return 0;
}
