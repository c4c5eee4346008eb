// Paints random dots. At each refresh of the screen, a coherent dot steps along the direction of
// motion, and any other steps as far in a new random direction. A dot lives for a random share of
// `lifetime`, and is then born again at a random place. Each random number is a function of the
// seed, the dot and the refresh, so a frame is the same however it was reached.
#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numbers>

#include "render/frames/painter.hpp"
#include "render/philox.hpp"

namespace nwbstim::frames {
namespace {

/// Hz. A protocol does not record the refresh rate, and this is the one that Stytra assumes.
constexpr double refresh_rate = 60;

/// FNV-1a of the stimulus' path, so that two trials do not show the same dots.
std::uint64_t seed_of(std::string_view path, std::uint64_t seed) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char letter : path) {
    hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3;
  }
  return hash + seed;
}

struct Vector {
  double x = 0;
  double y = 0;
};

struct Dot {
  Vector place{};            ///< in metres, not yet wrapped around the edges
  std::int64_t refresh = 0;  ///< at which it is in that place
  std::int64_t death = 0;    ///< the refresh at which it is born again
  double rank = 0;           ///< it is coherent while the coherence is above this
};

/// How the dots move during one refresh.
struct Motion {
  double step;  ///< in metres
  double coherent_share;
  Vector coherent_step;
};

class Dots {
 public:
  explicit Dots(Setup& setup)
      : screen_(setup.screen),
        seed_(seed_of(setup.shown.path, setup.options.seed)),
        density_(setup.number("density")),
        radius_(setup.number("radius")),
        velocity_(setup.number("velocity")),
        coherence_(setup.number("coherence")),
        direction_(setup.number("direction")),
        lifetime_(setup.has("lifetime") ? std::optional(setup.number("lifetime")) : std::nullopt),
        colour_(setup.colour("color_1")),
        background_(setup.colour("color_2")),
        margin_(std::max(0.0, radius_.at(0))),
        area_{screen_.width * screen_.pixel + 2 * margin_,
              screen_.height * screen_.pixel + 2 * margin_},
        warn_(setup.warn) {}

  void operator()(double time, std::span<std::uint8_t> rgb) {
    const double refreshes = std::max(0.0, time) * refresh_rate;
    const auto refresh = static_cast<std::int64_t>(refreshes + time_slack * refresh_rate);
    const std::size_t count = count_at(time);
    advance(count, refresh);
    const double radius = radius_.at(time);
    if (radius > 0 && radius < screen_.pixel / 2) {
      warn_("its dots are smaller than a pixel, so some are not seen; take more pixels");
    }
    fill(rgb, to_pixel(background_.at(time)));
    const Pixel colour = to_pixel(colour_.at(time));
    const Motion motion = motion_at(refresh);
    // Between two refreshes a dot is on its way, so its speed is right at any frame rate.
    const double share = refreshes - static_cast<double>(refresh);
    for (std::size_t i = 0; i < count && radius > 0; ++i) {
      const Vector step = step_of(i, motion);
      const Vector& place = dots_[i].place;
      paint_disc({fraction((place.x + share * step.x) / area_.x) * area_.x - margin_,
                  fraction((place.y + share * step.y) / area_.y) * area_.y - margin_},
                 radius, colour, rgb);
    }
  }

 private:
  enum class Purpose : std::uint64_t { birth, step, identity };

  /// Four numbers between 0 and 1. The limits on dots and on time keep the counter's parts apart.
  [[nodiscard]] std::array<double, 4> uniform(std::size_t dot, std::int64_t refresh,
                                              Purpose purpose) const {
    const std::uint64_t counter = std::uint64_t{dot} << 42 |
                                  static_cast<std::uint64_t>(refresh) << 2 |
                                  static_cast<std::uint64_t>(purpose);
    std::array<double, 4> numbers{};
    std::ranges::transform(philox::block(seed_, counter), numbers.begin(),
                           [](std::uint32_t word) { return (word + 0.5) * 0x1p-32; });
    return numbers;
  }

  [[nodiscard]] std::size_t count_at(double time) const {
    const double count = std::round(std::max(0.0, density_.at(time)) * area_.x * area_.y);
    if (!(count <= static_cast<double>(limits::dots))) {
      throw CheckError(fmt::format("it has {:.0f} dots in this field, beyond the limit of {}",
                                   count, limits::dots));
    }
    return static_cast<std::size_t>(count);
  }

  [[nodiscard]] Motion motion_at(std::int64_t refresh) const {
    // The middle of the refresh gives the right distance for a velocity that is a ramp.
    const double time = (static_cast<double>(refresh) + 0.5) / refresh_rate;
    const double step = velocity_.at(time) / refresh_rate;
    const double coherence = coherence_.at(time);
    const double along = coherence < 0 ? -step : step;
    const double direction = direction_.at(time);
    return {step, std::abs(coherence), {along * std::cos(direction), along * std::sin(direction)}};
  }

  [[nodiscard]] Vector step_of(std::size_t i, const Motion& motion) const {
    if (dots_[i].rank < motion.coherent_share) {
      return motion.coherent_step;
    }
    const double angle = 2 * std::numbers::pi * uniform(i, dots_[i].refresh, Purpose::step)[0];
    return {motion.step * std::cos(angle), motion.step * std::sin(angle)};
  }

  void give_birth(std::size_t i, std::int64_t refresh) {
    const auto random = uniform(i, refresh, Purpose::birth);
    Dot& dot = dots_[i];
    dot.place = {random[0] * area_.x, random[1] * area_.y};
    dot.refresh = refresh;
    dot.death = std::numeric_limits<std::int64_t>::max();
    if (lifetime_) {
      const double life = random[2] * lifetime_->at(static_cast<double>(refresh) / refresh_rate);
      const double refreshes = std::clamp(life, 0.0, limits::frame_time) * refresh_rate;
      dot.death = refresh + 1 + static_cast<std::int64_t>(refreshes);
    }
  }

  static void check_work(double steps) {
    if (steps > limits::dot_steps) {
      throw CheckError(
          fmt::format("its dots take more than the limit of {:.0f} steps to reach this time",
                      limits::dot_steps));
    }
  }

  /// Brings the first `count` dots to a refresh. Lives that are over by then are not walked.
  void advance(std::size_t count, std::int64_t refresh) {
    if (refresh < latest_) {
      dots_.clear();
    }
    latest_ = refresh;
    while (dots_.size() < count) {
      dots_.push_back({.rank = uniform(dots_.size(), 0, Purpose::identity)[0]});
      give_birth(dots_.size() - 1, 0);
    }
    double births = 0;
    std::int64_t earliest = refresh;
    for (std::size_t i = 0; i < count; ++i) {
      while (dots_[i].death <= refresh) {
        give_birth(i, dots_[i].death);
        check_work(++births);
      }
      earliest = std::min(earliest, dots_[i].refresh);
    }
    check_work(births + static_cast<double>(refresh - earliest) * static_cast<double>(count));
    for (std::int64_t now = earliest; now < refresh; ++now) {
      const Motion motion = motion_at(now);
      for (std::size_t i = 0; i < count; ++i) {
        if (Dot& dot = dots_[i]; dot.refresh == now) {
          const Vector step = step_of(i, motion);
          dot.place = {dot.place.x + step.x, dot.place.y + step.y};
          ++dot.refresh;
        }
      }
    }
  }

  /// The first of `pixels` columns or rows whose middle is at `place` or beyond it.
  [[nodiscard]] int first_from(double place, int pixels) const {
    const double index = std::ceil(place / screen_.pixel - 0.5);
    return index > 0 ? static_cast<int>(std::min<double>(index, pixels)) : 0;
  }

  void paint_disc(Vector centre, double radius, Pixel colour, std::span<std::uint8_t> rgb) const {
    const int end_row = first_from(centre.y + radius, screen_.height);
    for (int row = first_from(centre.y - radius, screen_.height); row < end_row; ++row) {
      const double down = screen_.middle(row) - centre.y;
      const double reach = std::sqrt(std::max(0.0, radius * radius - down * down));
      const auto begin = static_cast<std::size_t>(first_from(centre.x - reach, screen_.width));
      const auto end = static_cast<std::size_t>(first_from(centre.x + reach, screen_.width));
      fill(rgb.subspan(static_cast<std::size_t>(row) * screen_.row_bytes() + 3 * begin,
                       3 * (end - begin)),
           colour);
    }
  }

  Screen screen_;
  std::uint64_t seed_;
  Varying density_;
  Varying radius_;
  Varying velocity_;
  Varying coherence_;
  Varying direction_;
  std::optional<Varying> lifetime_;
  VaryingColour colour_;
  VaryingColour background_;
  /// The dots wrap around this far outside the screen, so that they slide in and out of view.
  double margin_;
  Vector area_;
  std::function<void(const std::string&)> warn_;
  std::vector<Dot> dots_;
  std::int64_t latest_ = 0;
};

}  // namespace

Painter random_dots_painter(Setup& setup) { return Dots(setup); }

}  // namespace nwbstim::frames
