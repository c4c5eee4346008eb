#pragma once

#include <filesystem>
#include <nwbstim/frames.hpp>

/// \file
/// Frames in PNG, GIF and NPY files.

namespace nwbstim {

/// Reads a PNG file, and ignores its transparency. Throws InputError if it cannot be read, is no
/// PNG, or is beyond the limits.
Image read_png(const std::filesystem::path& path);

/// Returns the bytes of a PNG file. Throws InputError if the image's size does not fit its pixels.
std::string to_png(const Image& image);

/// Returns a loader that reads tiled images from PNG files. A name is a path from `folder`. If that
/// leads nowhere, as a path on the rig's computer does, its last part is looked up in `folder`. The
/// loader throws InputError if it finds no such file.
ImageLoader images_in(std::filesystem::path folder);

/// Writes the frame at `time` to a .png, .gif or .npy file, which appears whole or not at all. The
/// array has the shape (height, width, 3). Throws InputError for another extension, and throws as
/// `FrameRenderer::draw` and OutputFile do.
void write_frame(const std::filesystem::path& path, FrameRenderer& renderer, Seconds time,
                 bool overwrite = false);

/// Writes frames one at a time to a .gif or .npy file, which appears whole or not at all, and
/// returns their number. The array has the shape (frames, height, width, 3). `progress` is told how
/// many frames are done.
///
/// Throws InputError for another extension, or for a rate that a GIF cannot hold. It also throws as
/// `FrameRenderer::count_frames`, `FrameRenderer::draw` and OutputFile do.
std::int64_t write_movie(
    const std::filesystem::path& path, FrameRenderer& renderer, const MovieTimes& times = {},
    bool overwrite = false,
    const std::function<void(std::size_t done, std::size_t total)>& progress = {});

}  // namespace nwbstim
