#include <cstdint>
#include <nwbstim/error.hpp>

#include "table/row_filter.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  nwbstim::TableRow row;
  row.add("type", "ramp");
  row.add("amplitude", 1e-10, "amperes");
  row.add("duration", 0.5, "seconds");
  try {
    const nwbstim::RowFilter filter({reinterpret_cast<const char*>(data), size});
    nwbstim::FilterEvidence evidence;
    filter.keeps(row, evidence);
    std::ignore = filter.notes(evidence, nwbstim::TypeCatalog::built_in());
  } catch (const nwbstim::InputError&) {
    return 0;
  }
  return 0;
}
