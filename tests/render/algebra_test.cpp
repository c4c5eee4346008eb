#include <algorithm>
#include <cmath>
#include <nwbstim/algebra.hpp>
#include <nwbstim/breakpoints.hpp>
#include <nwbstim/pulses.hpp>
#include <nwbstim/render.hpp>
#include <nwbstim/shapes.hpp>

#include "support/catch.hpp"
#include "support/random_stimulus.hpp"

using namespace nwbstim;
using namespace nwbstim::literals;

namespace {

/// Times that are far from any round one, and so from any edge.
std::vector<double> odd_times() {
  std::vector<double> times(300);
  for (std::size_t i = 0; i < times.size(); ++i) {
    times[i] = (static_cast<double>(i) + 0.5) * 0.00314159265;
  }
  return times;
}

double on_line(const Breakpoints& points, double time) {
  const auto& t = points.times();
  const auto& v = points.values();
  const auto next = static_cast<std::size_t>(std::ranges::upper_bound(t, time) - t.begin());
  if (next == 0 || next == t.size() || points.interpolation() == Interpolation::hold) {
    return next == 0 ? 0 : v[next - 1];
  }
  return v[next - 1] + (v[next] - v[next - 1]) * (time - t[next - 1]) / (t[next] - t[next - 1]);
}

}  // namespace

TEST_CASE("arithmetic on stimuli is arithmetic on their samples") {
  for_random_seeds([](std::uint64_t seed) {
    const Sampling grid{.rate = 1_kHz, .n_samples = 600};
    const Stimulus a = random_stimulus(seed);
    const Stimulus b = random_stimulus(seed + 1);
    const auto x = render(a, grid);
    const auto y = render(b, grid);
    const auto z = render(abs(a * b - 2 * a) + (0.5 - -b), grid);
    const auto later =
        render(shift(a, 64_ms), {.rate = 1_kHz, .n_samples = 600, .first_sample = 64});
    for (std::size_t i = 0; i < z.size(); ++i) {
      const bool agree =
          std::abs(z[i] - (std::abs(x[i] * y[i] - 2 * x[i]) + 0.5 + y[i])) <= 1e-11 &&
          std::abs(later[i] - x[i]) <= 1e-9;
      if (!agree) {  // also for NaN
        return false;
      }
    }
    return same_waveform(a + b, b + a) && same_waveform(a + a, 2 * a) &&
           !same_waveform(a + 1e-3, a) && a == random_stimulus(seed);
  });
}

TEST_CASE("one factor of a product carries the unit") {
  const Stimulus current =
      SineWave{.name = "carrier", .duration = 1, .amplitude = 1_nA, .frequency = 5};
  const Stimulus envelope = Ramp{.name = "a ramp", .duration = 1, .slope = 1};
  const Stimulus product = envelope * current;
  const Component& node = product.components().front();
  CHECK(product.unit() == "amperes");
  CHECK(node.unit_of(node.components()[0], "amperes") == "none");
  CHECK(node.unit_of(node.components()[1], "amperes") == "amperes");
  CHECK((envelope * 5_mV).unit() == "volts");
  CHECK(value_at(envelope * 5_mV, 0.5) == 2.5e-3);
  CHECK_FAILS(ComponentError, "only one factor", current * current);
  CHECK_FAILS(ComponentError, "cannot be added", current + 1_mV);
}

TEST_CASE("concatenation, and the two kinds of equality") {
  const Stimulus pulse = SquarePulse{.duration = 2_ms, .amplitude = 1};
  const Stimulus train = PulseTrain{
      .n_pulses = 2, .pulse_duration = 2_ms, .interpulse_interval = 5_ms, .amplitude = 1};
  CHECK(same_waveform(concatenate(pulse, pulse, 3_ms), train));
  CHECK_FALSE(concatenate(pulse, pulse, 3_ms) == train);
  CHECK_FALSE(same_waveform(concatenate(pulse, pulse, 3.001_ms), train));
  CHECK_FAILS(InputError, "without end", concatenate(pulse + 1, pulse));
}

TEST_CASE("breakpoints of steps and ramps are exact and minimal") {
  const Stimulus steps{SquarePulse{.start_time = 1, .duration = 1, .amplitude = 2},
                       SquarePulse{.start_time = 2, .duration = 1, .amplitude = 2},
                       Offset{.amplitude = -1}};
  const Breakpoints held = breakpoints(steps, {.interpolation = Interpolation::hold});
  CHECK(held.times() == std::vector<double>{0, 1, 3});
  CHECK(held.values() == std::vector<double>{-1, 1, -1});
  CHECK_FAILS(InputError, "without end", held.to_component());
  CHECK(value_at(held.to_component("levels", 9_s), 8) == -1);

  const Stimulus vee =
      abs(Ramp{.start_time = 1, .duration = 4, .slope = 1, .initial_amplitude = -1});
  Breakpoints line = breakpoints(vee);
  CHECK(line.times() == std::vector<double>{0, 1, 1, 2, 5, 5});
  CHECK(line.values() == std::vector<double>{0, 0, 1, 0, 3, 0});
  CHECK(same_waveform(line.to_component(), vee));
  line.append(7, 4);
  CHECK(value_at(line.to_component(), 6) == 2);
  CHECK_FAILS(InputError, "before the last", line.append(6, 0));
  CHECK(breakpoints(
            TriangleWave{.start_time = 100.1, .duration = 1, .amplitude = 1e-9, .frequency = 30})
            .size() == 62);
  CHECK(breakpoints(Stimulus()).size() == 1);
}

TEST_CASE("breakpoints of any stimulus are within their tolerance") {
  for_random_seeds([](std::uint64_t seed) {
    const Stimulus stimulus = random_stimulus(seed);
    const PreparedStimulus exact(stimulus);
    const auto points = breakpoints(
        stimulus, {.interpolation = seed % 2 == 0 ? Interpolation::hold : Interpolation::linear,
                   .tolerance = 0.01});
    const PreparedStimulus again(points.to_component("points", 9_s));
    return std::ranges::all_of(odd_times(), [&](double t) {
      return std::abs(on_line(points, t) - exact.at(t)) <= 0.01 &&
             std::abs(again.at(t) - on_line(points, t)) < 1e-9;
    });
  });
}

TEST_CASE("pulses are listed without rendering") {
  const Component train = PulseTrain{.start_time = 1,
                                     .n_pulses = 9,
                                     .pulse_duration = 1,
                                     .interpulse_interval = 2,
                                     .amplitude = 3,
                                     .duration = 2.5};
  const Stimulus twice =
      Repeat{.start_time = 100, .count = 2, .interval = 10, .components = {train}};
  CHECK(pulses(-twice) ==
        std::vector<Pulse>{{101, 1, -3}, {103, 0.5, -3}, {111, 1, -3}, {113, 0.5, -3}});
  CHECK(pulses(Stimulus(train) * Ramp{.duration = 3, .slope = 2}) == std::vector<Pulse>{{1, 1, 9}});
}

TEST_CASE("integrals follow from calculus") {
  CHECK(integral(Ramp{.start_time = 1, .duration = 2, .slope = 3}, 0, 2) == Approx(1.5));
  CHECK(integral(abs(SineWave{.duration = 1, .amplitude = 1, .frequency = 7}), 0, 9) ==
        Approx(2 / M_PI).epsilon(1e-10));
  CHECK(integral(Psp{.amplitude = 1, .rise_tau = 0.01, .decay_tau = 0.01}, 0, 9) ==
        Approx(0.01 * M_E).epsilon(1e-8));
  CHECK(integral(Sampled{.sample_rate = 2, .values = {1, 2, 4}}, 0.25, 1.25) == 2.25);
  CHECK(integral(BiphasicPulse{.phase_duration = 0.1, .amplitude = 3, .second_amplitude = -0.7}, 0,
                 9) == 0);
}
