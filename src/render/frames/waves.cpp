// Paints the types that are a wave between two colours: gratings, windmills and rings.
#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <numbers>
#include <nwbstim/pulses.hpp>
#include <nwbstim/quantity.hpp>

#include "render/frames/painter.hpp"

namespace nwbstim::frames {
namespace {

constexpr double turn = 2 * std::numbers::pi;

/// A place between two colours: 0 is the second colour, and `top_level` the first. A screen has no
/// more steps than these, and a GIF holds them all.
using Level = std::int32_t;
constexpr Level top_level = 255;

/// Rows are worked in blocks of this many pixels, because compilers turn a loop of fixed length
/// into vector instructions.
constexpr std::size_t block_pixels = 16;

std::size_t padded_width(const Screen& screen) {
  return (static_cast<std::size_t>(screen.width) + block_pixels - 1) / block_pixels * block_pixels;
}

/// The nearest level to the value of a wave, which is from -1 to 1.
Level level_of(float wave) {
  constexpr float half_range = top_level / 2.0F;
  constexpr float middle_and_rounding = half_range + 0.5F;
  return static_cast<Level>(wave * half_range + middle_and_rounding);
}

/// Paints a frame whose rows `levels_of_row(row, levels)` gives. There is room for whole blocks.
template <class Row>
void paint_levels(const Screen& screen, const Colour& first, const Colour& second,
                  std::span<std::uint8_t> rgb, const Row& levels_of_row) {
  // With a fourth byte, one store writes a pixel. The next pixel overwrites the spare byte.
  std::array<std::array<std::uint8_t, 4>, top_level + 1> palette{};
  for (std::size_t level = 0; level < palette.size(); ++level) {
    Colour mixed{};
    for (std::size_t i = 0; i < mixed.size(); ++i) {
      mixed[i] = second[i] + (first[i] - second[i]) * static_cast<double>(level) / top_level;
    }
    std::ranges::copy(to_pixel(mixed), palette[level].begin());
  }
  std::vector<Level> row_levels(padded_width(screen));
  Level* const levels = row_levels.data();
  const auto last = static_cast<std::size_t>(screen.width - 1);
  for (int row = 0; row < screen.height; ++row) {
    levels_of_row(row, levels);
    std::uint8_t* const out = rgb.data() + static_cast<std::size_t>(row) * screen.row_bytes();
    const auto put = [&](std::size_t i, std::size_t bytes) {
      std::memcpy(out + 3 * i, palette[static_cast<std::size_t>(levels[i])].data(), bytes);
    };
    std::size_t i = 0;
    for (; i + 4 <= last; i += 4) {
      put(i, 4);
      put(i + 1, 4);
      put(i + 2, 4);
      put(i + 3, 4);
    }
    for (; i <= last; ++i) {
      put(i, 3);
    }
  }
}

/// The period of a wave on the screen, with a warning where the pixels are too coarse for it.
struct Period {
  Varying length;
  double pixel;
  std::function<void(const std::string&)> warn;

  explicit Period(Setup& setup)
      : length(setup.number("period")), pixel(setup.screen.pixel), warn(setup.warn) {}

  [[nodiscard]] double at(double time) const {
    const double period = positive_length(length, time);
    if (period < 2 * pixel) {
      warn(
          fmt::format("its period is less than two pixels of {}, so the frame shows a false "
                      "pattern; take more pixels or a smaller field",
                      format_quantity(pixel, "m", 3)));
    }
    return period;
  }
};

/// The phase of a grating, in cycles, is a term for the column plus a term for the row.
struct Phases {
  double at_origin;
  double per_metre_right;
  double per_metre_down;

  [[nodiscard]] double of_column(double x) const { return fraction(per_metre_right * x); }
  [[nodiscard]] double of_row(double y) const { return fraction(at_origin + per_metre_down * y); }
};

/// sin(a + b) = sin a cos b + cos a sin b, so no pixel needs a sine of its own.
auto sine_rows(const Screen& screen, const Phases& phases) {
  std::vector<float> sines(padded_width(screen));
  std::vector<float> cosines(sines.size());
  for (int column = 0; column < screen.width; ++column) {
    const auto phase = static_cast<float>(turn * phases.of_column(screen.middle(column)));
    sines[static_cast<std::size_t>(column)] = std::sin(phase);
    cosines[static_cast<std::size_t>(column)] = std::cos(phase);
  }
  return [=](int row, Level* levels) {
    const auto phase = static_cast<float>(turn * phases.of_row(screen.middle(row)));
    const float sine = std::sin(phase);
    const float cosine = std::cos(phase);
    for (std::size_t begin = 0; begin < sines.size(); begin += block_pixels) {
      for (std::size_t i = 0; i < block_pixels; ++i) {
        levels[begin + i] = level_of(sines[begin + i] * cosine + cosines[begin + i] * sine);
      }
    }
  };
}

/// A cycle is the range of an unsigned number, so sums wrap around, and the top bit tells the half.
auto square_rows(const Screen& screen, const Phases& phases) {
  const auto wrapped = [](double cycles) { return static_cast<std::uint32_t>(cycles * 0x1p32); };
  std::vector<std::uint32_t> columns(static_cast<std::size_t>(screen.width));
  for (int column = 0; column < screen.width; ++column) {
    columns[static_cast<std::size_t>(column)] = wrapped(phases.of_column(screen.middle(column)));
  }
  return [=](int row, Level* levels) {
    const std::uint32_t phase = wrapped(phases.of_row(screen.middle(row)));
    for (std::size_t i = 0; i < columns.size(); ++i) {
      levels[i] = (columns[i] + phase) >> 31 == 0 ? top_level : 0;
    }
  };
}

/// cos(n a), where a is the angle of the point (along, across). It is the real part of the n-th
/// power of that direction, which is much faster than an arc tangent and a cosine.
double cosine_of_multiple(double along, double across, std::uint32_t n) {
  const double length = std::sqrt(along * along + across * across);
  if (!std::isnormal(length)) {
    return 1;
  }
  std::pair base{along / length, across / length};
  std::pair power{1.0, 0.0};
  const auto times = [](std::pair<double, double> a, std::pair<double, double> b) {
    return std::pair{a.first * b.first - a.second * b.second,
                     a.first * b.second + a.second * b.first};
  };
  for (; n > 0; n /= 2, base = times(base, base)) {
    power = n % 2 == 1 ? times(power, base) : power;
  }
  return std::clamp(power.first, -1.0, 1.0);
}

/// The distance that a velocity has covered since time 0.
class Distance {
 public:
  explicit Distance(Varying velocity) : velocity_(std::move(velocity)) {}

  double at(double time) {
    if (!velocity_.driver) {
      return velocity_.stored * time;
    }
    if (time < reached_) {
      reached_ = covered_ = 0;
    }
    const Stimulus driver(*velocity_.driver);
    while (reached_ + stretch <= time) {
      covered_ += integral(driver, reached_, reached_ + stretch);
      reached_ += stretch;
    }
    return velocity_.stored * time + covered_ + integral(driver, reached_, time);
  }

 private:
  /// Seconds. The integral is kept at multiples of this, so that a movie takes linear time and a
  /// frame still does not depend on those before it.
  static constexpr double stretch = 16;

  Varying velocity_;
  double reached_ = 0;
  double covered_ = 0;
};

}  // namespace

Painter grating_painter(Setup& setup) {
  setup.number("y");  // a shift along the stripes changes nothing
  return [screen = setup.screen, period = Period(setup), angle = setup.number("angle"),
          theta = setup.number("theta"), x = setup.number("x"),
          is_sine = setup.text("wave_shape") == "sine", first = setup.colour("color_1"),
          second = setup.colour("color_2")](double time, std::span<std::uint8_t> rgb) {
    const double length = period.at(time);
    const double direction = angle.at(time) + theta.at(time);
    const Phases phases{fraction(-x.at(time) / length), std::cos(direction) / length,
                        std::sin(direction) / length};
    if (is_sine) {
      paint_levels(screen, first.at(time), second.at(time), rgb, sine_rows(screen, phases));
    } else {
      paint_levels(screen, first.at(time), second.at(time), rgb, square_rows(screen, phases));
    }
  };
}

Painter windmill_painter(Setup& setup) {
  return [screen = setup.screen, n_arms = setup.number("n_arms"), theta = setup.number("theta"),
          x = setup.number("x"), y = setup.number("y"),
          is_sine = setup.text("wave_shape") == "sine", first = setup.colour("color_1"),
          second = setup.colour("color_2")](double time, std::span<std::uint8_t> rgb) {
    // More arms than this would be narrower than a pixel even at the rim of the largest frame.
    constexpr double most_arms = 4.0 * limits::frame_side;
    const double arms = std::round(n_arms.at(time));
    if (arms < 0 || arms > most_arms) {
      throw CheckError(fmt::format("it has {} arms, but a frame shows 0 to {}", arms, most_arms));
    }
    const double cosine = std::cos(theta.at(time));
    const double sine = std::sin(theta.at(time));
    const double shift_x = x.at(time);
    const double shift_y = y.at(time);
    paint_levels(screen, first.at(time), second.at(time), rgb, [&](int row, Level* levels) {
      const double down = screen.middle(row) - screen.height * screen.pixel / 2;
      for (int column = 0; column < screen.width; ++column) {
        const double right = screen.middle(column) - screen.width * screen.pixel / 2;
        const double u = right * cosine + down * sine - shift_x;
        const double v = down * cosine - right * sine - shift_y;
        const double wave = cosine_of_multiple(-v, u, static_cast<std::uint32_t>(arms));
        levels[column] = is_sine ? level_of(static_cast<float>(wave)) : wave > 0 ? top_level : 0;
      }
    });
  };
}

Painter radial_sine_painter(Setup& setup) {
  return [screen = setup.screen, period = Period(setup),
          distance = Distance(setup.number("velocity")), x = setup.number("x"),
          y = setup.number("y")](double time, std::span<std::uint8_t> rgb) mutable {
    const double length = period.at(time);
    const double moved = distance.at(time);
    const double centre_x = screen.width * screen.pixel / 2 + x.at(time);
    const double centre_y = screen.height * screen.pixel / 2 + y.at(time);
    paint_levels(screen, {1, 1, 1}, {0, 0, 0}, rgb, [&](int row, Level* levels) {
      const double down = screen.middle(row) - centre_y;
      for (int column = 0; column < screen.width; ++column) {
        const double right = screen.middle(column) - centre_x;
        const double cycles = fraction((std::sqrt(right * right + down * down) - moved) / length);
        levels[column] = level_of(std::sin(static_cast<float>(turn * cycles)));
      }
    });
  };
}

}  // namespace nwbstim::frames
