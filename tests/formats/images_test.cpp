#include <nwbstim/frame_file.hpp>

#include "support/catch.hpp"

TEST_CASE("an image with too few values makes no PNG") {
  CHECK_THROWS_AS(nwbstim::to_png({2, 2, {1, 2, 3, 4, 5, 6}}), nwbstim::InputError);
}
