// Paints an image that is repeated to cover the screen.
#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/quantity.hpp>

#include "render/frames/painter.hpp"

namespace nwbstim::frames {
namespace {

/// Pixels across Stytra's window by default. It stands in where the real screen is not known, so
/// that the size of a tile does not depend on the size of the frame.
constexpr double assumed_rig_pixels = 400;

std::shared_ptr<const Image> load_tile(const Setup& setup) {
  const std::string name = setup.text("image");
  if (!setup.options.load_image) {
    throw CheckError(fmt::format("it needs the image \"{}\", and no images were given", name));
  }
  auto image = std::make_shared<const Image>(setup.options.load_image(name));
  if (image->width < 1 || image->height < 1 ||
      image->rgb.size() != Screen{image->width, image->height}.bytes()) {
    throw CheckError(fmt::format("the image \"{}\" has {} bytes for {} by {} pixels", name,
                                 image->rgb.size(), image->width, image->height));
  }
  return image;
}

/// Without a `tile_width`, a pixel of the image is a pixel of the real screen, as in Stytra.
Varying width_of_tile(Setup& setup, const Image& image) {
  Varying width = setup.number("tile_width");
  if (!setup.has("tile_width")) {
    const double field = setup.screen.width * setup.screen.pixel;
    width.stored = image.width * setup.rig_pixel.value_or(field / assumed_rig_pixels);
    if (!setup.rig_pixel) {
      setup.warn(fmt::format(
          "it has no tile_width, so a tile is {} wide, as on a screen that is {} pixels wide",
          format_quantity(width.stored, "m", 4), assumed_rig_pixels));
    }
  }
  return width;
}

/// The pixel of a repeated image that is at a place, which is counted in whole images.
std::size_t pixel_at(double tiles, int pixels) {
  return static_cast<std::size_t>(std::min(static_cast<int>(fraction(tiles) * pixels), pixels - 1));
}

}  // namespace

Painter tiled_image_painter(Setup& setup) {
  const std::shared_ptr<const Image> image = load_tile(setup);
  return [screen = setup.screen, image, tile_width = width_of_tile(setup, *image),
          theta = setup.number("theta"), x = setup.number("x"),
          y = setup.number("y")](double time, std::span<std::uint8_t> rgb) {
    const double width = positive_length(tile_width, time);
    const double height = width * image->height / image->width;
    const double cosine = std::cos(theta.at(time));
    const double sine = std::sin(theta.at(time));
    const double shift_x = x.at(time);
    const double shift_y = y.at(time);
    std::uint8_t* out = rgb.data();
    for (int row = 0; row < screen.height; ++row) {
      const double down = screen.middle(row);
      for (int column = 0; column < screen.width; ++column) {
        const double right = screen.middle(column);
        const double u = right * cosine + down * sine - shift_x;
        const double v = down * cosine - right * sine - shift_y;
        const std::size_t source =
            pixel_at(v / height, image->height) * static_cast<std::size_t>(image->width) +
            pixel_at(u / width, image->width);
        out = std::copy_n(image->rgb.data() + 3 * source, 3, out);
      }
    }
  };
}

}  // namespace nwbstim::frames
