#pragma once

#include <algorithm>
#include <cmath>
#include <nwbstim/component.hpp>
#include <nwbstim/limits.hpp>

/// \file
/// Coloured noise and random trains. They draw from the seeded generator of `WhiteNoise`.

namespace nwbstim {

/// Ornstein-Uhlenbeck noise: Gaussian, with a correlation that decays exponentially.
struct OuNoise {
  static constexpr std::string_view type = "ou_noise";
  std::string name{}, description{};
  Seconds start_time{};
  Seconds duration{};
  Amplitude amplitude{};  ///< the standard deviation
  Seconds time_constant{};
  std::uint64_t random_seed = 0;
  std::optional<Hertz> sample_rate{};  ///< by default that of the series

  void fields(FieldBinder& field) {
    field("duration", duration);
    field("amplitude", amplitude);
    field("time_constant", time_constant);
    field("random_seed", random_seed);
    field("sample_rate", sample_rate);
  }
  Formula formula(Checks& check) const {
    check.positive("time_constant", time_constant);
    formula::Held noise = check.noise(duration, amplitude, sample_rate, limits::ou_values);
    noise.seed = random_seed;
    noise.colour = formula::Relaxation{time_constant};
    return noise;
  }
};

/// Noise whose power falls with a power of the frequency, within a band: pink, brown or white.
struct PowerLawNoise {
  static constexpr std::string_view type = "power_law_noise";
  std::string name{}, description{};
  Seconds start_time{};
  Seconds duration{};
  Amplitude amplitude{};  ///< the standard deviation
  double exponent = 1;    ///< 0 is white, 1 pink and 2 brown
  Hertz low_frequency{};
  Hertz high_frequency{};
  std::uint64_t random_seed = 0;
  std::optional<Hertz> sample_rate{};  ///< by default that of the series

  void fields(FieldBinder& field) {
    field("duration", duration);
    field("amplitude", amplitude);
    field("exponent", exponent);
    field("low_frequency", low_frequency);
    field("high_frequency", high_frequency);
    field("random_seed", random_seed);
    field("sample_rate", sample_rate);
  }
  Formula formula(Checks& check) const {
    check.not_negative("low_frequency", low_frequency);
    check.bound(high_frequency >= low_frequency, "high_frequency", high_frequency, units::hertz,
                "at least low_frequency");
    formula::Held noise = check.noise(duration, amplitude, sample_rate, limits::generated_values);
    if (check.failed()) {
      return {};
    }
    formula::Spectrum spectrum{.exponent = exponent};
    if (sample_rate) {
      // A frequency that is on the edge of the band, but for rounding, is in it.
      constexpr double slack = 1e-12;
      const double n = std::round(duration * *sample_rate);
      const double first = std::max(1.0, std::ceil(low_frequency * n / *sample_rate * (1 - slack)));
      const double last = std::min(std::ceil(n / 2) - 1,
                                   std::floor(high_frequency * n / *sample_rate * (1 + slack)));
      check.that(first <= last, "low_frequency",
                 "the band holds no frequency: those of this noise are the multiples of 1 / "
                 "duration below half its sample_rate");
      if (first <= last) {
        spectrum = {static_cast<std::size_t>(n), static_cast<std::size_t>(first),
                    static_cast<std::size_t>(last), exponent};
      }
    }
    noise.seed = random_seed;
    noise.colour = spectrum;
    return noise;
  }
};

/// Its children, once at each event of a Poisson process. With a `Psp`, it is synaptic shot noise.
struct PoissonTrain {
  static constexpr std::string_view type = "poisson_train";
  std::string name{}, description{};
  Seconds start_time{};
  Seconds duration{};  ///< of the events; the children of the last ones may go on after it
  Hertz event_rate{};
  Seconds dead_time{};  ///< is added to each gap
  std::uint64_t random_seed = 0;
  std::vector<Component> components{};

  void fields(FieldBinder& field) {
    field("duration", duration);
    field("event_rate", event_rate);
    field("dead_time", dead_time);
    field("random_seed", random_seed);
  }
  Formula formula(Checks& check) const {
    // Events are counted in nanoseconds, which must resolve the gaps and fit in 64 bits.
    check.positive("duration", duration);
    check.bound(duration <= 1e9, "duration", duration, units::seconds, "at most 1e9 s");
    check.bound(event_rate >= 0 && event_rate <= 1e8, "event_rate", event_rate, units::hertz,
                "from 0 to 100 MHz");
    check.not_negative("dead_time", dead_time);
    const formula::Events events{duration, event_rate, dead_time, random_seed};
    check.at_most("event_rate", events.expected_count(), limits::events, "events on average");
    return formula::Combination{.events = events};
  }
};

using RandomShapes = ShapeList<OuNoise, PowerLawNoise, PoissonTrain>;

}  // namespace nwbstim
