#include <cstdint>

#include "hdf5/structures.hpp"

// The first two bytes say what the rest is taken for.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using nwbstim::h5::Structure;
  if (size >= 2) {
    const auto kind =
        static_cast<Structure::Kind>(data[0] % static_cast<int>(Structure::Kind::plain));
    nwbstim::h5::structures_after({kind, 1, size - 2, nwbstim::h5::Reach::values, data[1]},
                                  {reinterpret_cast<const char*>(data) + 2, size - 2});
  }
  return 0;
}
