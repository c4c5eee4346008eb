#include <nwbstim/frame_file.hpp>

#include "support/catch.hpp"

TEST_CASE("an image with too few values makes no PNG") {
  CHECK_FAILS(nwbstim::InputError, "6 bytes for 2 by 2",
              nwbstim::to_png({2, 2, {1, 2, 3, 4, 5, 6}}));
}
