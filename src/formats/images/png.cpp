// Reads and writes PNG through libpng's simplified interface, which needs no setjmp.
#include <fmt/format.h>
#include <png.h>

#include <nwbstim/frame_file.hpp>

#include "formats/text_file.hpp"

namespace nwbstim {
namespace {

/// Frees what libpng holds, also after an error.
struct PngImage : png_image {
  PngImage() : png_image{} { version = PNG_IMAGE_VERSION; }
  PngImage(const PngImage&) = delete;
  PngImage& operator=(const PngImage&) = delete;
  ~PngImage() { png_image_free(this); }
};

}  // namespace

Image read_png(const std::filesystem::path& path) {
  const std::string bytes = read_bytes(path, limits::image_bytes);
  if (!bytes.starts_with("\x89PNG")) {
    throw InputError(path.string() + ": is not a PNG file; convert the image to PNG");
  }
  PngImage png;
  const auto check = [&](int succeeded) {
    if (succeeded == 0) {
      throw InputError(fmt::format("{}: is a damaged PNG file: {}", path.string(),
                                   static_cast<const char*>(png.message)));
    }
  };
  check(png_image_begin_read_from_memory(&png, bytes.data(), bytes.size()));
  const std::uint64_t pixels = std::uint64_t{png.width} * png.height;
  if (pixels > static_cast<std::uint64_t>(limits::image_pixels)) {
    throw InputError(fmt::format("{}: has {} by {} pixels, beyond the limit of {} in all",
                                 path.string(), png.width, png.height, limits::image_pixels));
  }
  // Without the flag, libpng would take 16-bit values for linear light, and brighten them.
  png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  png.format = PNG_FORMAT_RGBA;
  Image image{static_cast<int>(png.width), static_cast<int>(png.height),
              std::vector<std::uint8_t>(4 * pixels)};
  check(png_image_finish_read(&png, nullptr, image.rgb.data(), 0, nullptr));
  for (std::size_t i = 0; i < 3 * pixels; ++i) {
    image.rgb[i] = image.rgb[i + i / 3];
  }
  image.rgb.resize(3 * pixels);
  return image;
}

std::string to_png(const Image& image) {
  if (image.width < 1 || image.height < 1 ||
      image.rgb.size() !=
          3 * static_cast<std::size_t>(image.width) * static_cast<std::size_t>(image.height)) {
    throw InputError(fmt::format("the image has {} bytes for {} by {} pixels", image.rgb.size(),
                                 image.width, image.height));
  }
  PngImage png;
  png.width = static_cast<png_uint_32>(image.width);
  png.height = static_cast<png_uint_32>(image.height);
  png.format = PNG_FORMAT_RGB;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&png, bytes.data(), &size, 0, image.rgb.data(), 0, nullptr) == 0) {
    throw InputError(
        fmt::format("the PNG cannot be made: {}", static_cast<const char*>(png.message)));
  }
  bytes.resize(size);
  return bytes;
}

ImageLoader images_in(std::filesystem::path folder) {
  return [folder = std::move(folder)](const std::string& name) {
    for (const std::string& path : {name, name.substr(name.find_last_of("/\\") + 1)}) {
      // A pipe or a device could keep the reader waiting for ever.
      if (std::error_code ignored; std::filesystem::is_regular_file(folder / path, ignored)) {
        return read_png(folder / path);
      }
    }
    throw InputError(fmt::format("the image \"{}\" is not in the folder \"{}\"", name,
                                 folder.empty() ? "." : folder.string()));
  };
}

}  // namespace nwbstim
