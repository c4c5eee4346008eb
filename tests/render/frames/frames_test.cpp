#include <hwy/targets.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <nwbstim/frame_file.hpp>

#include "support/catch.hpp"

namespace {

nwbstim::VisualProtocol screen_with(const std::string& type, nwbstim::Parameters parameters) {
  parameters.push_back({"duration", 100.0});
  return {.stimuli = nwbstim::Component(nwbstim::Component::Draft{
              .type = nwbstim::TypeCatalog::built_in().at(type), .parameters = parameters})};
}

}  // namespace

TEST_CASE("a grating follows its formula at any width and with any instruction set") {
  const std::vector<double> first{1, 0.25, 0};
  const std::vector<double> second{0.1, 0.5, 1};
  const auto protocol = screen_with("grating", {{"period", 0.007},
                                                {"angle", 0.6},
                                                {"wave_shape", "sine"},
                                                {"color_1", first},
                                                {"color_2", second}});
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    double worst = 0;
    for (int width = 1; width <= 40; ++width) {
      const auto image = nwbstim::FrameRenderer(
                             protocol, {.width = width, .height = 2, .field_width = width * 1e-3})
                             .frame(0);
      const std::uint8_t* value = image.rgb.data();
      for (int row = 0; row < 2; ++row) {
        for (int column = 0; column < width; ++column) {
          const double u = (column + 0.5) * std::cos(0.6) + (row + 0.5) * std::sin(0.6);
          const double weight = (1 + std::sin(2 * std::numbers::pi * u / 7)) / 2;
          for (std::size_t i = 0; i < 3; ++i) {
            const double expected = 255 * (weight * first[i] + (1 - weight) * second[i]);
            worst = std::max(worst, std::abs(*value++ - expected));
          }
        }
      }
    }
    hwy::SetSupportedTargetsForTest(0);
    CHECK(worst <= 1);
  }
}

TEST_CASE("a frame does not depend on those that were drawn before it") {
  const auto protocol = screen_with(
      "random_dots", {{"density", 2e4}, {"radius", 0.004}, {"velocity", 0.05}, {"lifetime", 0.4}});
  const nwbstim::FrameOptions options{.width = 31, .height = 17};
  nwbstim::FrameRenderer used(protocol, options);
  for (const double time : {3.0, 0.51, 0.52, 2.0, 0.0}) {
    CHECK(used.frame(time).rgb == nwbstim::FrameRenderer(protocol, options).frame(time).rgb);
  }
  CHECK(used.frame(0).rgb != used.frame(1).rgb);
}

TEST_CASE("a program gives its own images, and wrong sizes are refused") {
  const auto protocol = screen_with("tiled_image", {{"image", "two"}, {"tile_width", 0.05}});
  nwbstim::Image tile{2, 1, {1, 2, 3, 4, 5, 6}};
  const nwbstim::FrameOptions options{
      .width = 4, .height = 1, .load_image = [&](const std::string&) { return tile; }};
  CHECK(nwbstim::FrameRenderer(protocol, options).frame(0).rgb ==
        std::vector<std::uint8_t>{1, 2, 3, 4, 5, 6, 1, 2, 3, 4, 5, 6});
  CHECK_FAILS(nwbstim::InputError, "room for 6 bytes",
              nwbstim::FrameRenderer(protocol, options).draw(0, tile.rgb));
  CHECK_FAILS(nwbstim::CheckError, "no images", nwbstim::FrameRenderer(protocol).frame(0));
  tile.height = 2;
  CHECK_FAILS(nwbstim::CheckError, "6 bytes for 2 by 2",
              nwbstim::FrameRenderer(protocol, options).frame(0));
  CHECK_FAILS(nwbstim::InputError, "6 bytes for 2 by 2", to_png(tile));
}
