#pragma once

#include <cmath>
#include <nwbstim/algebra.hpp>
#include <nwbstim/infer.hpp>
#include <nwbstim/render.hpp>
#include <nwbstim/shapes.hpp>

/// Traces for the tests of comparison and inference.
namespace traces {

inline constexpr double rate = 10'000;
inline constexpr double interval = 1 / rate;
inline constexpr double sigma = 2e-12;

inline nwbstim::Stimulus step(double start, double duration, double amplitude) {
  return nwbstim::SquarePulse{
      .name = "step", .start_time = start, .duration = duration, .amplitude = amplitude};
}

inline std::vector<double> samples(const nwbstim::Stimulus& stimulus, std::int64_t n = 3000) {
  return nwbstim::render(stimulus, {.rate = rate, .n_samples = n});
}

inline nwbstim::Trace trace(std::vector<double> values, nwbstim::Precision precision = {}) {
  return nwbstim::make_trace(std::move(values), rate, "amperes", precision);
}

inline std::vector<double> in_counts(std::vector<double> values, double count) {
  for (double& value : values) {
    value = std::round(value / count) * count;
  }
  return values;
}

inline std::vector<double> unit_noise(std::size_t n, std::uint64_t seed = 7) {
  return samples(nwbstim::WhiteNoise{.duration = 1e3, .amplitude = 1, .random_seed = seed},
                 static_cast<std::int64_t>(n));
}

inline void add_plateau(std::vector<double>& values, std::size_t begin, std::size_t end,
                        double height) {
  for (std::size_t i = begin; i < end; ++i) {
    values[i] += height;
  }
}

/// A step through an RC filter, whose time constant is in samples.
inline std::vector<double> slow_step(std::size_t n, std::size_t begin, std::size_t end,
                                     double height, double time_constant) {
  std::vector<double> values(n);
  add_plateau(values, begin, end, height);
  for (std::size_t i = 1; i < n; ++i) {
    values[i] += (values[i - 1] - values[i]) * std::exp(-1 / time_constant);
  }
  return values;
}

/// With edges that settle over some ten samples, noise, and hum at 50 Hz.
inline std::vector<double> measured(std::vector<double> values) {
  const auto added =
      samples({nwbstim::WhiteNoise{.duration = 1e3, .amplitude = sigma, .random_seed = 7},
               nwbstim::SineWave{.duration = 1e3, .amplitude = sigma, .frequency = 50.05}},
              std::ssize(values));
  double level = values.front();
  for (std::size_t i = 0; i < values.size(); ++i) {
    level += 0.3 * (values[i] - level);
    values[i] = level + added[i];
  }
  return values;
}

/// The derivative of a bell, 2 ms long, as an action potential leaves it.
inline void add_spike(std::vector<double>& values, std::size_t at, double size) {
  for (std::size_t k = 0; k < 20; ++k) {
    const double x = (static_cast<double>(k) - 10) / 2.5;
    values[at + k] += size * x * std::exp(0.5 - x * x / 2);
  }
}

}  // namespace traces
