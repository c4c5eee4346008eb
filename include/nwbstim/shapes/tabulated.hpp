#pragma once

#include <nwbstim/shape.hpp>

/// \file
/// Shapes given value by value, from a list or from a seeded generator.

namespace nwbstim {

/// Gaussian noise with a mean of 0. Each value is held for `1 / sample_rate`, and the same seed
/// always gives the same values.
struct WhiteNoise {
  static constexpr std::string_view type = "white_noise";
  std::string name{}, description{};
  Seconds start_time{};
  Seconds duration{};
  Amplitude amplitude{};  ///< the standard deviation
  std::uint64_t random_seed = 0;
  std::optional<Hertz> sample_rate{};  ///< by default that of the series

  void fields(FieldBinder& field) {
    field("duration", duration);
    field("amplitude", amplitude);
    field("random_seed", random_seed);
    field("sample_rate", sample_rate);
  }
  Formula formula(Checks& check) const {
    constexpr double most_values = 1e15;  // a double still counts them one by one
    formula::Held noise = check.noise(duration, amplitude, sample_rate, most_values);
    noise.seed = random_seed;
    return noise;
  }
};

/// Given values in the SI unit of the series, each of which is held for `1 / sample_rate`.
struct Sampled {
  static constexpr std::string_view type = "sampled";
  std::string name{}, description{};
  Seconds start_time{};
  Hertz sample_rate{};
  std::vector<double> values{};

  void fields(FieldBinder& field) {
    field("sample_rate", sample_rate);
    field("values", values, units::series);
  }
  Formula formula(Checks& check) const {
    check.positive("sample_rate", sample_rate);
    check.that(!values.empty(), "values", "values must hold at least one sample");
    return formula::Held{.duration = static_cast<double>(values.size()) / sample_rate,
                         .sample_rate = sample_rate,
                         .values = std::make_shared<const std::vector<double>>(values)};
  }
};

/// Square pulses at irregular times, which must not overlap. One duration or one amplitude serves
/// all of them. `times` are their onsets in seconds from `start_time`.
struct PulseSeries {
  static constexpr std::string_view type = "pulse_series";
  std::string name{}, description{};
  Seconds start_time{};
  std::vector<double> times{};
  std::vector<double> durations{};
  std::vector<double> amplitudes{};

  void fields(FieldBinder& field) {
    field("times", times, units::seconds);
    field("durations", durations, units::seconds);
    field("amplitudes", amplitudes, units::series);
  }
  Formula formula(Checks& check) {
    for (auto* column : {&durations, &amplitudes}) {
      if (column->size() == 1) {
        column->assign(times.size(), double{column->front()});
      }
    }
    check.that(!times.empty(), "times", "times must hold at least one pulse");
    check.that(durations.size() == times.size(), "durations",
               "durations must hold one value, or one for each time");
    check.that(amplitudes.size() == times.size(), "amplitudes",
               "amplitudes must hold one value, or one for each time");
    formula::Segments series{.are_pulses = true};
    for (std::size_t k = 0; k < times.size() && !check.failed(); ++k) {
      check.positive("durations", Seconds(durations[k]));
      check.bound(times[k] >= (k == 0 ? 0 : series.pattern.back().end - time_slack), "times",
                  times[k], units::seconds,
                  k == 0 ? "0 or more" : "at or after the end of the pulse before");
      series.pattern.push_back({times[k], times[k] + durations[k], amplitudes[k]});
    }
    return series;
  }
};

/// Points that are held or joined by lines. `times` are in seconds from `start_time`, and a
/// repeated time is a step.
struct Piecewise {
  static constexpr std::string_view type = "piecewise";
  std::string name{}, description{};
  Seconds start_time{};
  std::vector<double> times{};
  std::vector<double> values{};
  std::string interpolation = "linear";  ///< or "hold"
  std::optional<Seconds>
      duration{};  ///< by default to the last point, whose value a longer one holds

  void fields(FieldBinder& field) {
    field("interpolation", interpolation);
    field("duration", duration);
    field("times", times, units::seconds);
    field("values", values, units::series);
  }
  Formula formula(Checks& check) {
    const bool linear = interpolation == "linear";
    check.that(linear || interpolation == "hold", "interpolation",
               "interpolation is \"" + interpolation + "\", but must be hold or linear");
    check.that(!times.empty(), "times", "times must hold at least one point");
    check.that(values.size() == times.size(), "values", "values must hold one value for each time");
    for (std::size_t k = 0; k < times.size() && !check.failed(); ++k) {
      check.bound(times[k] >= (k == 0 ? 0 : times[k - 1]), "times", times[k], units::seconds,
                  k == 0 ? "0 or more" : "at or after the time before");
    }
    if (check.failed()) {
      return {};
    }
    formula::Segments line{.duration = duration.value_or(times.back())};
    duration = line.duration;
    check.positive("duration", *duration);
    double reached = 0;
    for (std::size_t k = 0; k < times.size(); ++k) {
      const bool last = k + 1 == times.size();
      const double end = last ? line.duration : times[k + 1];
      if (end > times[k]) {
        const double next = linear && !last ? values[k + 1] : values[k];
        const bool joined = linear && !line.pattern.empty() && reached == values[k];
        line.pattern.push_back(
            {times[k], end, values[k], (next - values[k]) / (end - times[k]), joined});
        reached = next;
      }
    }
    return line;
  }
};

using TabulatedShapes = ShapeList<WhiteNoise, Sampled, PulseSeries, Piecewise>;

}  // namespace nwbstim
