// Chooses the format of a file of frames by its name, and streams the frames into it.
#include <fmt/format.h>

#include <nwbstim/frame_file.hpp>

#include "formats/images/gif.hpp"
#include "formats/npy_header.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

std::string_view as_text(std::span<const std::uint8_t> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace

void write_frame(const std::filesystem::path& path, FrameRenderer& renderer, Seconds time,
                 bool overwrite) {
  const std::string extension = lower_case(path.extension().string());
  if (!is_among(extension, " .png .gif .npy ")) {
    throw InputError(path.string() + ": the name of a frame must end in .png, .gif or .npy");
  }
  const Image image = renderer.frame(time);
  OutputFile file(path, overwrite);
  if (extension == ".png") {
    file.write(to_png(image));
  } else if (extension == ".gif") {
    images::GifWriter gif(file, renderer.options(), MovieTimes{}.rate);
    gif.add(image.rgb);
    gif.finish();
  } else {
    file.write(npy_header("|u1", fmt::format("{}, {}, 3", image.height, image.width)));
    file.write(as_text(image.rgb));
  }
  file.commit();
}

std::int64_t write_movie(const std::filesystem::path& path, FrameRenderer& renderer,
                         const MovieTimes& times, bool overwrite,
                         const std::function<void(std::size_t, std::size_t)>& progress) {
  const std::string extension = lower_case(path.extension().string());
  if (!is_among(extension, " .gif .npy ")) {
    throw InputError(path.string() + ": the name of a movie must end in .gif or .npy");
  }
  const std::int64_t n_frames = renderer.count_frames(times);
  const FrameOptions& options = renderer.options();
  OutputFile file(path, overwrite);
  std::optional<images::GifWriter> gif;
  if (extension == ".gif") {
    gif.emplace(file, options, times.rate);
  } else {
    file.write(
        npy_header("|u1", fmt::format("{}, {}, {}, 3", n_frames, options.height, options.width)));
  }
  std::vector<std::uint8_t> rgb(3 * static_cast<std::size_t>(options.width) *
                                static_cast<std::size_t>(options.height));
  for (std::int64_t k = 0; k < n_frames; ++k) {
    renderer.draw(times.of_frame(k), rgb);
    if (gif) {
      gif->add(rgb);
    } else {
      file.write(as_text(rgb));
    }
    if (progress) {
      progress(static_cast<std::size_t>(k + 1), static_cast<std::size_t>(n_frames));
    }
  }
  if (gif) {
    gif->finish();
  }
  file.commit();
  return n_frames;
}

}  // namespace nwbstim
