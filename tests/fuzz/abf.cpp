// Any bytes are either refused with an InputError, or give inputs that can be read to their end and
// commands that can be rendered.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <nwbstim/abf.hpp>

namespace {

void check_samples(const nwbstim::Trace& trace) {
  if (trace.n_samples < 1 || !std::isnormal(trace.rate) ||
      std::ssize(trace.samples()) != trace.n_samples) {
    std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::optional<nwbstim::AbfFile> file;
  try {
    // A stimulus file is looked for in the folder of this name, which does not exist.
    file = nwbstim::AbfFile::parse({reinterpret_cast<const char*>(data), size}, "absent/input.abf");
  } catch (const nwbstim::InputError&) {
    return 0;
  }
  for (const std::string& input : file->inputs()) {
    std::ranges::for_each(file->recorded(input), check_samples);
  }
  for (const nwbstim::Series& series : file->series()) {
    check_samples(file->trace(series));
  }
  return 0;
}
