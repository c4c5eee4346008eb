#include <hwy/targets.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>
#include <nwbstim/render.hpp>
#include <nwbstim/shapes.hpp>
#include <random>

#include "render/philox.hpp"
#include "support/catch.hpp"
#include "support/random_stimulus.hpp"

using namespace nwbstim;
using namespace nwbstim::literals;

namespace {

/// Runs `test` with each instruction set that the CPU has.
void on_every_target(const std::function<void()>& test) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    INFO(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    test();
  }
  hwy::SetSupportedTargetsForTest(0);
}

/// `std::max` passes over NaN, so a largest error says nothing without this.
bool are_finite(const std::vector<double>& samples) {
  return !samples.empty() &&
         std::ranges::all_of(samples, [](double x) { return std::isfinite(x); });
}

/// The largest error over the last samples of an hour at 200 kHz.
double error_after_an_hour(const Stimulus& wave,
                           const std::function<long double(long double)>& cycles) {
  const std::int64_t first = 720'000'000 - 3000;
  const auto samples = render(wave, {.rate = 200_kHz, .n_samples = 3000, .first_sample = first});
  REQUIRE(are_finite(samples));
  long double worst = 0;
  for (std::size_t j = 0; j < samples.size(); ++j) {
    const long double tau =
        static_cast<long double>(first + static_cast<std::int64_t>(j)) / 200'000 - 0.1;
    worst = std::max(worst, std::abs(samples[j] - std::sin(2 * std::numbers::pi_v<long double> *
                                                           std::fmod(cycles(tau), 1))));
  }
  return static_cast<double>(worst);
}

}  // namespace

TEST_CASE("any slice equals the whole, bit for bit") {
  on_every_target([] {
    for_random_seeds([](std::uint64_t seed) {
      const PreparedStimulus stimulus(random_stimulus(seed));
      const double rate = seed % 2 == 0 ? 1000 : 3333.3;
      std::vector<double> whole(2500);
      stimulus.render(rate, -100, whole);
      std::mt19937_64 random(seed);
      for (std::size_t at = 0, n = 0; at < whole.size(); at += n) {
        n = std::min<std::size_t>(whole.size() - at,
                                  1 + random() % (random() % 2 == 0 ? 10 : 1200));
        std::vector<double> slice(n, 99);
        stimulus.render(rate, static_cast<std::int64_t>(at) - 100, slice);
        if (std::memcmp(slice.data(), &whole[at], n * sizeof(double)) != 0) {
          return false;
        }
      }
      return true;
    });
  });
}

TEST_CASE("oscillations are good to 1e-9 at the end of an hour") {
  on_every_target([] {
    CHECK(error_after_an_hour(
              SineWave{.start_time = 0.1, .duration = 3600, .amplitude = 1, .frequency = 1_kHz},
              [](long double tau) { return 1000 * tau; }) < 1e-9);
    CHECK(error_after_an_hour(Chirp{.start_time = 0.1,
                                    .duration = 3600,
                                    .amplitude = 1,
                                    .initial_frequency = 10,
                                    .dfdt = 0.25},
                              [](long double tau) { return 10 * tau + tau * tau / 8; }) < 1e-9);
    CHECK(error_after_an_hour(ExponentialChirp{.start_time = 0.1,
                                               .duration = 3600,
                                               .amplitude = 1,
                                               .initial_frequency = 1,
                                               .final_frequency = 1_kHz},
                              [](long double tau) {
                                return 3600 * (std::pow(1000.0L, tau / 3600) - 1) /
                                       std::log(1000.0L);
                              }) < 1e-9);
  });
}

TEST_CASE("a brief, steep chirp is as accurate") {
  on_every_target([] {
    const Stimulus fall = ExponentialChirp{.start_time = 0.1,
                                           .duration = 0.002,
                                           .amplitude = 1,
                                           .initial_frequency = 4000,
                                           .final_frequency = 1};
    const auto samples = render(fall, {.rate = 10_kHz, .n_samples = 20, .first_sample = 1000});
    for (std::size_t j = 0; j < samples.size(); ++j) {
      const double cycles =
          8 * (std::pow(4000.0, -static_cast<double>(j) / 20) - 1) / -std::log(4000.0);
      CHECK(samples[j] == Approx(std::sin(2 * std::numbers::pi * cycles)).margin(1e-10));
    }
  });
}

TEST_CASE("vectorised noise is the scalar definition, also beyond 2^32 blocks") {
  on_every_target([] {
    const std::uint64_t seed = 0xFEDCBA9876543210;
    const std::int64_t first = (std::int64_t{1} << 34) - 1001;
    const auto samples = render(WhiteNoise{.duration = 1e11, .amplitude = 1, .random_seed = seed},
                                {.rate = 1, .n_samples = 2000, .first_sample = first});
    REQUIRE(are_finite(samples));
    double worst = 0;
    for (std::size_t j = 0; j < samples.size(); ++j) {
      worst = std::max(
          worst,
          std::abs(samples[j] - philox::deviate(seed, static_cast<std::uint64_t>(first) + j)));
    }
    CHECK(worst < 1e-13);
  });
}

TEST_CASE("samples on the grid are the values at those instants") {
  const Stimulus stimulus{
      Repeat{.start_time = 5_ms,
             .count = 3,
             .interval = 30_ms,
             .components = {Ramp{.duration = 40_ms, .slope = 3}}},
      SineWave{.start_time = 7_ms, .duration = 50_ms, .amplitude = 1, .frequency = 33},
      SquareWave{.duration = 90_ms, .amplitude = 1, .frequency = 50}};
  const auto samples = render(stimulus, {.rate = 1_kHz, .n_samples = 120});
  for (std::size_t i = 0; i < samples.size(); ++i) {
    CHECK(samples[i] == Approx(value_at(stimulus, static_cast<double>(i) / 1000)).margin(1e-12));
  }
}

TEST_CASE("threads give the samples that one does", "[threads]") {
  const PreparedStimulus stimulus(
      Repeat{.count = 3, .interval = 4, .components = random_stimulus(5).components()});
  std::vector<double> one(1 << 20);
  std::vector<double> two(one.size());
  render_into(stimulus, 1e5, 0, one, 1);
  render_into(stimulus, 1e5, 0, two, 2);
  CHECK(std::memcmp(one.data(), two.data(), one.size() * sizeof(double)) == 0);
}

#ifdef __SANITIZE_ADDRESS__
// AddressSanitizer sees every allocation, which no portable means does.
extern "C" int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void*,
                                                                  std::size_t),
                                                         void (*)(const volatile void*));

TEST_CASE("a prepared stimulus gives blocks and instants without allocating") {
  static thread_local std::size_t allocations = 0;
  __sanitizer_install_malloc_and_free_hooks(
      [](const volatile void*, std::size_t) { ++allocations; }, [](const volatile void*) {});
  for_random_seeds([](std::uint64_t seed) {
    const PreparedStimulus stimulus(random_stimulus(seed));
    std::vector<double> block(2000);
    const std::size_t before = allocations;
    stimulus.render(2000, 0, block);
    block[0] = stimulus.at(0.25);
    return before > 0 && allocations == before;
  });
}
#endif
