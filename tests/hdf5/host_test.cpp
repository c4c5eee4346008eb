#include <H5Epublic.h>

#include <fstream>
#include <nwbstim/nwb_file.hpp>

#include "support/catch.hpp"
#include "support/scratch.hpp"

TEST_CASE("a program that uses HDF5 itself keeps its handler of errors, and we our messages") {
  const Scratch folder;
  std::ofstream(folder / "text.nwb") << "no HDF5";
  CHECK_FAILS(nwbstim::InputError, "cannot be read", nwbstim::NwbFile(folder / "absent.nwb"));
  int calls = 0;
  const H5E_auto2_t count = [](hid_t, void* counter) { return ++*static_cast<int*>(counter); };
  H5Eset_auto2(H5E_DEFAULT, count, &calls);
  CHECK_FAILS(nwbstim::InputError, "not an HDF5 file", nwbstim::NwbFile(folder / "text.nwb"));
  CHECK(calls == 0);
  H5Eclose_stack(H5I_INVALID_HID);
  CHECK(calls == 1);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}
