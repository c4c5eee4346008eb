#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <nwbstim/visual.hpp>
#include <span>

/// \file
/// Pictures of what a screen showed. As in Stytra, x points right, y points down, and angles turn
/// clockwise. docs/frames.md gives the formula of each type.

namespace nwbstim {

namespace limits {
/// Pixels along one side of a frame.
inline constexpr int frame_side = 8192;
/// Frames in one movie.
inline constexpr std::int64_t movie_frames = 10'000'000;
/// Seconds from the start of a protocol to a frame.
inline constexpr double frame_time = 1e7;
/// Random dots on the screen at once.
inline constexpr std::size_t dots = 1'000'000;
/// Moves and rebirths of random dots that it takes to reach one frame.
inline constexpr double dot_steps = 5e8;
/// Pixels in a tiled image.
inline constexpr std::int64_t image_pixels = 32'000'000;
/// Bytes in the file of a tiled image.
inline constexpr std::size_t image_bytes = std::size_t{128} << 20;
}  // namespace limits

/// A picture in rows from the top, with a byte each for red, green and blue.
struct Image {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> rgb{};
};

/// Gives the picture that a `tiled_image` names, or throws an Error that says why it cannot.
using ImageLoader = std::function<Image(const std::string& name)>;

/// How frames are drawn.
struct FrameOptions {
  int width = 400;  ///< in pixels
  int height = 400;
  /// The width of the screen in metres. Pixels are square, so its height follows. The default is
  /// the width that a Stytra log recorded, or else 100 mm.
  std::optional<double> field_width{};
  std::vector<std::string> conditions{};  ///< those that hold; all others do not
  std::uint64_t seed = 0;                 ///< of random dots
  ImageLoader load_image{};
  /// Hears, once each, of what a frame assumes or leaves out.
  std::function<void(const std::string&)> warn{};
};

/// The times of a movie's frames: frame k is at `from + k / rate`, up to but not at `until`.
struct MovieTimes {
  /// 25 Hz looks smooth, and a GIF can keep it exactly.
  Hertz rate = 25;
  Seconds from = 0;
  std::optional<Seconds> until{};  ///< by default the end of the protocol

  /// Returns the time of frame `k`, in seconds from the start of the protocol.
  [[nodiscard]] double of_frame(std::int64_t k) const {
    return from + static_cast<double>(k) / rate;
  }
};

/// Draws the frames of a visual protocol. A frame depends on its time alone, not on the frames
/// before it, but rising times are fastest. Each thread needs a renderer of its own.
class FrameRenderer {
 public:
  /// Prepares to draw the protocol. Throws InputError for a size beyond the limits, a field width
  /// that is not above 0, or a condition that the protocol lacks.
  explicit FrameRenderer(const VisualProtocol& protocol, FrameOptions options = {});
  /// A renderer can be moved, but not copied.
  FrameRenderer(FrameRenderer&&) noexcept;
  /// Takes over the protocol and the options of another renderer.
  FrameRenderer& operator=(FrameRenderer&&) noexcept;
  ~FrameRenderer();

  /// Returns the options that it was given, with `field_width` filled in.
  [[nodiscard]] const FrameOptions& options() const;

  /// Fills `rgb`, which has 3 bytes for each pixel, with the screen at `time` from the start of the
  /// protocol. The screen is black while no stimulus is on. Throws InputError for a time outside
  /// the protocol or a buffer of another size, and CheckError if a stimulus that can be seen cannot
  /// be drawn.
  void draw(Seconds time, std::span<std::uint8_t> rgb);

  /// Returns the same as a new image, and throws as `draw` does.
  Image frame(Seconds time);

  /// Draws one stimulus of the protocol's `timeline` alone, whatever its condition and whatever
  /// covers it. `time` counts from the start of the protocol. Throws CheckError if it cannot be
  /// drawn.
  Image frame_of(const Shown& stimulus, Seconds time);

  /// Returns the number of frames in a movie. Throws InputError if the rate is not above 0, if the
  /// movie has no end, or if it has no frames or more than `limits::movie_frames`. Throws as `draw`
  /// does if a frame shows a stimulus that has no formula or lacks its image, so that a long movie
  /// fails before it is begun.
  std::int64_t count_frames(const MovieTimes& times);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace nwbstim
