#include "formats/images/gif.hpp"

#include <fmt/format.h>
#include <gif_lib.h>

#include <array>
#include <cmath>
#include <unordered_map>

namespace nwbstim::images {
namespace {

/// A GIF counts time in hundredths of a second, and a frame lasts from 1 to 65535 of them.
constexpr double ticks_per_second = 100;
constexpr double most_ticks = 65535;
/// Hz. Browsers hold a frame of one tick for ten, so they play faster movies too slowly.
constexpr double fastest_in_browsers = 50;
constexpr int palette_bits = 8;
constexpr int palette_size = 1 << palette_bits;

struct Indexed {
  std::array<GifColorType, palette_size> palette{};
  std::vector<GifByteType> pixels{};
};

/// Nothing if the frame has more colours than a palette.
std::optional<Indexed> with_exact_colours(std::span<const std::uint8_t> rgb) {
  Indexed indexed{.pixels = std::vector<GifByteType>(rgb.size() / 3)};
  std::unordered_map<int, GifByteType> places;
  int last_colour = -1;
  GifByteType place = 0;
  for (std::size_t i = 0; i < indexed.pixels.size(); ++i) {
    const GifColorType pixel{rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2]};
    if (const int colour = pixel.Red << 16 | pixel.Green << 8 | pixel.Blue; colour != last_colour) {
      place = places.try_emplace(colour, static_cast<GifByteType>(places.size())).first->second;
      if (places.size() > indexed.palette.size()) {
        return std::nullopt;
      }
      indexed.palette[place] = pixel;
      last_colour = colour;
    }
    indexed.pixels[i] = place;
  }
  return indexed;
}

/// By giflib's median cut.
Indexed with_fewer_colours(std::span<const std::uint8_t> rgb, const FrameOptions& options) {
  Indexed indexed{.pixels = std::vector<GifByteType>(rgb.size() / 3)};
  std::array planes{indexed.pixels, indexed.pixels, indexed.pixels};
  for (std::size_t i = 0; i < rgb.size(); ++i) {
    planes[i % 3][i / 3] = rgb[i];
  }
  int n_colours = palette_size;
  if (GifQuantizeBuffer(static_cast<unsigned>(options.width), static_cast<unsigned>(options.height),
                        &n_colours, planes[0].data(), planes[1].data(), planes[2].data(),
                        indexed.pixels.data(), indexed.palette.data()) != GIF_OK) {
    throw std::bad_alloc();
  }
  return indexed;
}

}  // namespace

GifWriter::GifWriter(OutputFile& file, const FrameOptions& options, double rate)
    : file_(file), options_(options), rate_(rate) {
  if (rate > ticks_per_second || ticks_per_second / rate > most_ticks) {
    throw InputError(
        fmt::format("the rate is {} Hz, but a GIF holds {:.2g} to {} Hz; an NPY file holds any",
                    rate, ticks_per_second / most_ticks, ticks_per_second));
  }
  if (rate > fastest_in_browsers && options.warn) {
    options.warn(
        fmt::format("browsers play a GIF of more than {} Hz too slowly; an NPY file is "
                    "better for this rate",
                    fastest_in_browsers));
  }
  gif_.reset(EGifOpen(this, write_bytes, nullptr));
  if (!gif_) {
    throw std::bad_alloc();
  }
  EGifSetGifVersion(gif_.get(), /*gif89=*/true);
  check(EGifPutScreenDesc(gif_.get(), options.width, options.height, palette_bits, 0, nullptr));
  constexpr std::string_view looping = "NETSCAPE2.0";
  constexpr std::array<GifByteType, 3> for_ever{1, 0, 0};
  check(EGifPutExtensionLeader(gif_.get(), APPLICATION_EXT_FUNC_CODE));
  check(EGifPutExtensionBlock(gif_.get(), static_cast<int>(looping.size()), looping.data()));
  check(EGifPutExtensionBlock(gif_.get(), static_cast<int>(for_ever.size()), for_ever.data()));
  check(EGifPutExtensionTrailer(gif_.get()));
}

void GifWriter::add(std::span<const std::uint8_t> rgb) {
  std::optional<Indexed> indexed = with_exact_colours(rgb);
  if (!indexed) {
    indexed = with_fewer_colours(rgb, options_);
    if (!reduced_colours_ && options_.warn) {
      options_.warn(
          "a GIF holds 256 colours in a frame, so some were changed; PNG and NPY keep all");
    }
    reduced_colours_ = true;
  }
  // Each frame begins on the tick that is nearest to its time, so that the rounding does not add
  // up.
  const auto tick_of = [&](std::int64_t k) {
    return std::llround(static_cast<double>(k) * ticks_per_second / rate_);
  };
  const GraphicsControlBlock control{
      .DisposalMode = DISPOSE_DO_NOT,
      .UserInputFlag = false,
      .DelayTime = static_cast<int>(tick_of(n_frames_ + 1) - tick_of(n_frames_)),
      .TransparentColor = NO_TRANSPARENT_COLOR};
  ++n_frames_;
  std::array<GifByteType, 4> extension{};
  const auto length = static_cast<int>(EGifGCBToExtension(&control, extension.data()));
  check(EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE, length, extension.data()));
  const ColorMapObject colours{palette_size, palette_bits, false, indexed->palette.data()};
  check(EGifPutImageDesc(gif_.get(), 0, 0, options_.width, options_.height, false, &colours));
  check(EGifPutLine(gif_.get(), indexed->pixels.data(), static_cast<int>(indexed->pixels.size())));
}

void GifWriter::finish() {
  gif_.reset();  // closing writes the last byte
  check(GIF_OK);
}

int GifWriter::write_bytes(GifFileType* gif, const unsigned char* bytes, int count) noexcept {
  auto& writer = *static_cast<GifWriter*>(gif->UserData);
  try {
    writer.file_.write({reinterpret_cast<const char*>(bytes), static_cast<std::size_t>(count)});
    return count;
  } catch (...) {
    writer.failure_ = std::current_exception();
    return 0;
  }
}

void GifWriter::close(GifFileType* gif) { EGifCloseFile(gif, nullptr); }

void GifWriter::check(int status) const {
  if (failure_) {
    std::rethrow_exception(failure_);
  }
  if (status != GIF_OK) {
    const char* const cause = GifErrorString(gif_->Error);
    throw InputError(fmt::format("the GIF cannot be made: {}", cause != nullptr ? cause : "?"));
  }
}

}  // namespace nwbstim::images
