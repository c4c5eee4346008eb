#pragma once

#include <array>
#include <cmath>
#include <nwbstim/frames.hpp>
#include <nwbstim/render.hpp>
#include <set>

/// What the painters of all visual types share: the screen, parameters in time, and colours.
namespace nwbstim::frames {

/// The pixels of a frame. Places are in metres from its top left corner.
struct Screen {
  int width = 0;
  int height = 0;
  double pixel = 0;  ///< the side of one, in metres

  /// The place of the middle of a column or a row. A pixel takes the colour that is there.
  [[nodiscard]] double middle(int index) const { return (index + 0.5) * pixel; }
  [[nodiscard]] std::size_t row_bytes() const { return 3 * static_cast<std::size_t>(width); }
  [[nodiscard]] std::size_t bytes() const { return row_bytes() * static_cast<std::size_t>(height); }
};

/// Fills a frame with one stimulus, at a time from the start of that stimulus.
using Painter = std::function<void(double time, std::span<std::uint8_t> rgb)>;

/// A numeric parameter: its stored value, plus its driver if it has one.
struct Varying {
  std::string name{};
  double stored = 0;
  std::optional<Component> driver{};
  std::optional<PreparedStimulus> prepared{};

  /// Throws CheckError if the value is not finite.
  [[nodiscard]] double at(double time) const;
};

/// Red, green and blue, each from 0 to 1.
using Colour = std::array<double, 3>;
using Pixel = std::array<std::uint8_t, 3>;

struct VaryingColour {
  std::array<Varying, 3> channels{};

  /// A driver cannot take a screen beyond black or full brightness, so the value is cut there.
  [[nodiscard]] Colour at(double time) const;
};

/// What a painter is made from.
struct Setup {
  const Shown& shown;
  Screen screen;
  const FrameOptions& options;
  /// The side of a pixel of the real screen in metres, where that is known.
  std::optional<double> rig_pixel;
  /// Tells the user something about this stimulus. A painter may keep it.
  std::function<void(const std::string&)> warn;
  /// The parameters that were asked for, to find the drivers that have no effect.
  std::set<std::string> used{};

  /// Whether the stimulus has a value or a driver for an optional parameter.
  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] std::string text(std::string_view name) const;
  Varying number(const std::string& name);
  VaryingColour colour(const std::string& name);
};

Pixel to_pixel(const Colour& colour);

void fill(std::span<std::uint8_t> rgb, Pixel pixel);

/// The part of a number of cycles that is left after whole ones: at least 0, and below 1.
inline double fraction(double cycles) {
  const double rest = cycles - std::floor(cycles);
  return rest < 1 ? rest : 0;
}

/// The value of a length that must be above 0. Throws CheckError if it is not.
double positive_length(const Varying& length, double time);

Painter full_field_painter(Setup& setup);
Painter grating_painter(Setup& setup);
Painter windmill_painter(Setup& setup);
Painter radial_sine_painter(Setup& setup);
Painter tiled_image_painter(Setup& setup);
Painter random_dots_painter(Setup& setup);

}  // namespace nwbstim::frames
