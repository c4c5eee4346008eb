#include <hwy/targets.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>
#include <nwbstim/render.hpp>
#include <nwbstim/shapes.hpp>
#include <random>

#include "render/kernels.hpp"
#include "render/philox.hpp"
#include "support/catch.hpp"
#include "support/random_stimulus.hpp"
#include "support/strings.hpp"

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

constexpr std::int64_t samples_in_an_hour = 720'000'000;  // at 200 kHz

/// The largest error over 3000 samples near the end of an hour, for a wave that starts at 0.1 s.
/// `cycles` gets the number of samples since then, and leaves out whole cycles to stay exact.
double error_after_an_hour(const Stimulus& wave,
                           const std::function<double(std::int64_t)>& cycles) {
  const std::int64_t first = samples_in_an_hour - 3000;
  const auto samples = render(wave, {.rate = 200_kHz, .n_samples = 3000, .first_sample = first});
  REQUIRE(are_finite(samples));
  double worst = 0;
  for (std::size_t j = 0; j < samples.size(); ++j) {
    const double phase =
        2 * std::numbers::pi * cycles(first + static_cast<std::int64_t>(j) - 20'000);
    worst = std::max(worst, std::abs(samples[j] - std::sin(phase)));
  }
  return worst;
}

double fraction_of(std::int64_t numerator, std::int64_t denominator) {
  return static_cast<double>(numerator % denominator) / static_cast<double>(denominator);
}

}  // namespace

#ifdef __aarch64__
TEST_CASE("the kernels run on NEON", "[neon]") {
  const std::string name = kernels::instruction_set();
  CAPTURE(name);
  CHECK(lower_case(name).starts_with("neon"));
}
#endif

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

TEST_CASE("oscillations are good to 1e-11 at the end of an hour") {
  on_every_target([] {
    CHECK(error_after_an_hour(
              SineWave{.start_time = 0.1, .duration = 3600, .amplitude = 1, .frequency = 1_kHz},
              [](std::int64_t n) { return fraction_of(n, 200); }) < 1e-11);
    CHECK(error_after_an_hour(Chirp{.start_time = 0.1,
                                    .duration = 3600,
                                    .amplitude = 1,
                                    .initial_frequency = 10,
                                    .dfdt = 0.25},
                              [](std::int64_t n) {  // 10 τ + τ² / 8
                                return fraction_of(n, 20'000) + fraction_of(n * n, 320'000'000'000);
                              }) < 1e-11);
    CHECK(error_after_an_hour(
              ExponentialChirp{.start_time = 0.1,
                               .duration = 3600,
                               .amplitude = 1,
                               .initial_frequency = 1,
                               .final_frequency = 1_kHz},
              [](std::int64_t n) {
                // It ends after 999 * 3600 / ln(1000) cycles. Python's `decimal` gave their
                // fraction.
                const double at_end = 0.22490561829098818;
                const double before_end =
                    static_cast<double>(n - samples_in_an_hour) / samples_in_an_hour;
                return at_end + 3.6e6 * std::expm1(std::log(1e3) * before_end) / std::log(1e3);
              }) < 1e-11);
  });
}

TEST_CASE("an instant, a ramp and a curve keep their digits late in a sweep") {
  // The double 0.1 is 2⁻⁵⁴ / 10 above a tenth. At 3600 s, a double would round by 2e-13 s.
  const Stimulus wave =
      SineWave{.start_time = 0.1, .duration = 4000, .amplitude = 1, .frequency = 1_kHz};
  CHECK(std::abs(value_at(wave, 3600) + 2000 * std::numbers::pi * 0x1p-54 / 10) < 1e-18);

  const Sampling late{.rate = 10_kHz, .n_samples = 1, .first_sample = 36'000'001};
  CHECK(std::abs(render(Ramp{.start_time = 3599.99996, .duration = 1, .slope = 1}, late)[0] -
                 ((3600 - 3599.99996) + 1e-4)) < 1e-18);
  CHECK(std::abs(
            render(
                HarmonicPulse{.start_time = 3600, .duration = 1e-3, .amplitude = 1, .weights = {1}},
                late)[0] -
            render(HarmonicPulse{.duration = 1e-3, .amplitude = 1, .weights = {1}},
                   {.rate = 10_kHz, .n_samples = 2})[1]) < 1e-15);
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
