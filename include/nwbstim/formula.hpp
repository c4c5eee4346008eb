#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

/// \file
/// What a component means, in the few forms that the renderer knows. Each type of component reduces
/// to one of them. Times are seconds from the component's start. τ is such a time. Levels and
/// amplitudes are in the SI unit of the series, frequencies and rates in hertz, and phases in
/// radians.

namespace nwbstim::formula {

/// The duration of something that has no end.
inline constexpr double forever = std::numeric_limits<double>::infinity();

/// `level + slope * (τ - begin)` on [begin, end).
struct Segment {
  double begin = 0;
  double end = 0;
  double level = 0;
  double slope = 0;
  /// It continues the segment before. Such a corner is no edge, so it is not moved to a sample.
  bool joined = false;
};

/// A pattern of ordered, disjoint segments, played `count` times and cut off at `duration`.
struct Segments {
  std::vector<Segment> pattern{};
  double duration = forever;
  double period = 0;
  std::uint64_t count = 1;
  /// Each segment is a pulse that `pulses()` lists.
  bool are_pulses = false;
};

/// `amplitude * sin(phase + 2π cycles(τ))`. The frequency rises by `dfdt` each second or, where
/// `growth` is not 0, as `exp(growth τ)`.
struct Oscillation {
  double duration = 0;
  double amplitude = 0;
  double frequency = 0;
  double phase = 0;
  double dfdt = 0;
  long double growth = 0;
};

/// Any smooth function of τ. It has at most one bend within `detail` seconds.
struct Curve {
  double duration = 0;
  double detail = 0;
  std::function<double(double)> value{};
};

/// The colour of a noise in which each value relaxes from the one before.
struct Relaxation {
  /// One in so many values is kept, so that any other is found in a bounded time.
  static constexpr std::int64_t values_per_state = 128;
  double time_constant = 0;
};

/// The colour of a noise that is a sum of harmonics with random phases. Harmonic m has m cycles in
/// `n_values` values, and a power in proportion to m^−exponent.
struct Spectrum {
  std::size_t n_values = 0;
  std::size_t first = 0;  ///< the lowest harmonic
  std::size_t last = 0;   ///< the highest
  double exponent = 0;
};

/// Values that are each held for `1 / sample_rate`: the given ones, or else a seeded noise.
struct Held {
  double duration = 0;
  double sample_rate = 0;  ///< 0: that of the series
  double scale = 1;
  std::uint64_t seed = 0;
  std::shared_ptr<const std::vector<double>> values{};
  std::variant<std::monostate, Relaxation, Spectrum> colour{};  ///< none for white noise

  /// Returns how many generated values it keeps in memory while it is rendered.
  [[nodiscard]] double stored_values() const {
    const auto* spectrum = std::get_if<Spectrum>(&colour);
    return spectrum != nullptr ? static_cast<double>(spectrum->n_values)
           : std::holds_alternative<Relaxation>(colour)
               ? duration * sample_rate / Relaxation::values_per_state
               : 0;
  }
};

/// The events of a seeded Poisson process in [0, duration), with `dead_time` added to each gap.
struct Events {
  double duration = 0;
  double rate = 0;
  double dead_time = 0;
  std::uint64_t seed = 0;

  /// Returns the mean number of events, allowing for the dead time.
  [[nodiscard]] double expected_count() const { return duration * rate / (1 + dead_time * rate); }
};

/// A function of the component's children, times `gain`. It is played `count` times, with
/// `interval` seconds from onset to onset.
struct Combination {
  /// The children are added, multiplied, or added and then made positive.
  enum class Operation { sum, product, absolute };
  Operation operation = Operation::sum;
  double gain = 1;
  double interval = 0;
  std::uint64_t count = 1;
  std::optional<Events> events{};  ///< at which the children are played, in place of `count` times

  /// Returns the time in seconds after which no repetition starts.
  [[nodiscard]] double last_onset() const {
    return events ? events->duration : static_cast<double>(count - 1) * interval;
  }
};

/// The type has no waveform that this library knows.
struct Unknown {};

}  // namespace nwbstim::formula

namespace nwbstim {
/// The meaning of one component, in one of the forms above.
using Formula = std::variant<formula::Unknown, formula::Segments, formula::Oscillation,
                             formula::Curve, formula::Held, formula::Combination>;
}  // namespace nwbstim
