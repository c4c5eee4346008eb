#include <cmath>
#include <nwbstim/render.hpp>
#include <nwbstim/shapes.hpp>

#include "render/philox.hpp"
#include "support/catch.hpp"

using namespace nwbstim;
using namespace nwbstim::literals;

TEST_CASE("noise matches the published check values") {
  CHECK(philox::block(0, 0) ==
        std::array<std::uint32_t, 4>{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8});
  const std::vector<double> z{-0.970189790019769, 0.194018955359912, -1.23562074331802,
                              1.92392674975358, -0.0731815084455586};
  const Stimulus noise{
      WhiteNoise{.duration = 1_s, .amplitude = 1, .random_seed = 42, .sample_rate = 1_kHz}};
  const auto samples = render(noise, {.rate = 1_kHz, .n_samples = 5});
  const auto doubled = render(noise, {.rate = 2_kHz, .n_samples = 10});
  for (std::size_t k = 0; k < z.size(); ++k) {
    CHECK(std::abs(samples[k] - z[k]) < 1e-14);
    CHECK(std::abs(value_at(noise, static_cast<double>(k) / 1000) - z[k]) < 1e-14);
    CHECK(doubled[2 * k] == samples[k]);
    CHECK(doubled[2 * k + 1] == samples[k]);
  }
}

TEST_CASE("a long train does not drift, whichever way the rate was stored") {
  const Stimulus train{PulseTrain{.start_time = 10_ms,
                                  .n_pulses = 100'000,
                                  .pulse_duration = 1_ms,
                                  .frequency = 50_Hz,
                                  .amplitude = 1_nA}};
  const std::int64_t last_onset = 500 + 99'999 * 1000;
  for (const double rate : {50'000.0, 49'999.99999999999}) {
    const auto samples =
        render(train, {.rate = rate, .n_samples = 2000, .first_sample = last_onset - 10});
    for (std::size_t i = 0; i < samples.size(); ++i) {
      REQUIRE(samples[i] == (i >= 10 && i < 60 ? 1e-9 : 0));
    }
  }
}

TEST_CASE("an edge half-way between samples goes to the later one") {
  const Stimulus pulse{SquarePulse{.start_time = 0.0015, .duration = 0.002, .amplitude = 1}};
  CHECK(render(pulse, {.rate = 1_kHz, .n_samples = 6}) == std::vector<double>{0, 0, 1, 1, 0, 0});
}

TEST_CASE("at an instant the interval is half-open, with 1 ns of slack") {
  const Stimulus pulse{SquarePulse{.start_time = 0.1 + 0.2, .duration = 0.4, .amplitude = 2}};
  const std::vector<double> times{0.3 - 2e-9, 0.3, 0.7 - 2e-9, 0.7};
  CHECK(render_at(pulse, times) == std::vector<double>{0, 2, 2, 0});
}

TEST_CASE("components may begin before the series and be cut off") {
  const Stimulus train{PulseTrain{.start_time = -1_ms,
                                  .n_pulses = 3,
                                  .pulse_duration = 2_ms,
                                  .interpulse_interval = 4_ms,
                                  .amplitude = 1,
                                  .duration = 9_ms}};
  CHECK(render(train, {.rate = 1_kHz, .n_samples = 10}) ==
        std::vector<double>{1, 0, 0, 1, 1, 0, 0, 1, 0, 0});
}

TEST_CASE("a corner between samples stays where it is") {
  const Stimulus line{Piecewise{.times = {0, 2.4, 4.8}, .values = {0, 2.4, 0}}};
  const auto samples = render(line, {.rate = 1_Hz, .n_samples = 6});
  const std::vector<double> expected{0, 1, 2, 1.8, 0.8, 0};
  for (std::size_t i = 0; i < expected.size(); ++i) {
    CHECK(samples[i] == Approx(expected[i]).margin(1e-12));
  }
}

TEST_CASE("a request that cannot be rendered says why") {
  const Stimulus noise{WhiteNoise{.name = "hiss", .duration = 1_s, .amplitude = 1}};
  CHECK_FAILS(InputError, "needs a sample_rate", value_at(noise, 0.5));
  CHECK_FAILS(InputError, "must be above 0", render(noise, {.rate = 0, .n_samples = 1}));
  CHECK_FAILS(InputError, "limit", render(noise, {.rate = 1, .n_samples = -1}));
}
