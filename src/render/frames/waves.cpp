// Paints the types that are a wave between two colours: gratings, windmills and rings.
#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <nwbstim/pulses.hpp>
#include <nwbstim/quantity.hpp>

#include "render/frames/painter.hpp"
#include "render/frames/shade.hpp"

namespace nwbstim::frames {
namespace {

constexpr double turn = 2 * std::numbers::pi;

std::vector<float> room_for_row(const Screen& screen) {
  return std::vector<float>(static_cast<std::size_t>(screen.width) + row_padding);
}

/// Paints a frame whose wave `wave_of_row(row)` gives. It has the first colour where the wave is 1.
template <class Row>
void paint_rows(const Screen& screen, const Colour& first, const Colour& second,
                std::span<std::uint8_t> rgb, const Row& wave_of_row) {
  Shades shades{};
  for (std::size_t i = 0; i < first.size(); ++i) {
    shades.crest[i] = static_cast<float>(255 * first[i]);
    shades.trough[i] = static_cast<float>(255 * second[i]);
  }
  for (int row = 0; row < screen.height; ++row) {
    shade_row(wave_of_row(row), shades, static_cast<std::size_t>(screen.width),
              rgb.data() + static_cast<std::size_t>(row) * screen.row_bytes());
  }
}

/// The same for a wave that `wave_at(right, down)` gives, in metres from the centre of the screen.
template <class Wave>
void paint_around_centre(const Screen& screen, const Colour& first, const Colour& second,
                         std::span<std::uint8_t> rgb, const Wave& wave_at) {
  std::vector<float> values = room_for_row(screen);
  paint_rows(screen, first, second, rgb, [&](int row) {
    const double down = screen.middle(row) - screen.height * screen.pixel / 2;
    for (int column = 0; column < screen.width; ++column) {
      values[static_cast<std::size_t>(column)] =
          wave_at(screen.middle(column) - screen.width * screen.pixel / 2, down);
    }
    return WaveRow{values.data()};
  });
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

/// Each column and each row needs a sine and a cosine, and no pixel does.
void paint_sine_grating(const Screen& screen, const Phases& phases, const Colour& first,
                        const Colour& second, std::span<std::uint8_t> rgb) {
  std::vector<float> sines = room_for_row(screen);
  std::vector<float> cosines = room_for_row(screen);
  for (int column = 0; column < screen.width; ++column) {
    const auto phase = static_cast<float>(turn * phases.of_column(screen.middle(column)));
    sines[static_cast<std::size_t>(column)] = std::sin(phase);
    cosines[static_cast<std::size_t>(column)] = std::cos(phase);
  }
  paint_rows(screen, first, second, rgb, [&](int row) {
    const auto phase = static_cast<float>(turn * phases.of_row(screen.middle(row)));
    return WaveRow{sines.data(), std::cos(phase), cosines.data(), std::sin(phase)};
  });
}

/// A cycle is the range of an unsigned number, so sums wrap around, and the top bit tells the half.
void paint_square_grating(const Screen& screen, const Phases& phases, const Colour& first,
                          const Colour& second, std::span<std::uint8_t> rgb) {
  const auto wrapped = [](double cycles) { return static_cast<std::uint32_t>(cycles * 0x1p32); };
  std::vector<std::uint32_t> columns(static_cast<std::size_t>(screen.width));
  for (int column = 0; column < screen.width; ++column) {
    columns[static_cast<std::size_t>(column)] = wrapped(phases.of_column(screen.middle(column)));
  }
  std::vector<float> values = room_for_row(screen);
  paint_rows(screen, first, second, rgb, [&](int row) {
    const std::uint32_t phase = wrapped(phases.of_row(screen.middle(row)));
    for (std::size_t i = 0; i < columns.size(); ++i) {
      values[i] = (columns[i] + phase) >> 31 == 0 ? 1.0F : -1.0F;
    }
    return WaveRow{values.data()};
  });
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
    const auto paint = is_sine ? paint_sine_grating : paint_square_grating;
    paint(screen, phases, first.at(time), second.at(time), rgb);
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
    paint_around_centre(
        screen, first.at(time), second.at(time), rgb, [&](double right, double down) {
          const double u = right * cosine + down * sine - shift_x;
          const double v = down * cosine - right * sine - shift_y;
          const double wave = cosine_of_multiple(-v, u, static_cast<std::uint32_t>(arms));
          return is_sine ? static_cast<float>(wave) : wave > 0 ? 1.0F : -1.0F;
        });
  };
}

Painter radial_sine_painter(Setup& setup) {
  return [screen = setup.screen, period = Period(setup),
          distance = Distance(setup.number("velocity")), x = setup.number("x"),
          y = setup.number("y")](double time, std::span<std::uint8_t> rgb) mutable {
    const double length = period.at(time);
    const double moved = distance.at(time);
    const double shift_x = x.at(time);
    const double shift_y = y.at(time);
    paint_around_centre(screen, {1, 1, 1}, {0, 0, 0}, rgb, [&](double right, double down) {
      const double u = right - shift_x;
      const double v = down - shift_y;
      const double cycles = fraction((std::sqrt(u * u + v * v) - moved) / length);
      return std::sin(static_cast<float>(turn * cycles));
    });
  };
}

}  // namespace nwbstim::frames
