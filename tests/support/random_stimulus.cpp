#include "support/random_stimulus.hpp"

#if __has_include(<rapidcheck.h>)
#include <rapidcheck.h>
#endif

#include <nwbstim/shapes.hpp>
#include <random>

#include "support/catch.hpp"

namespace {

using namespace nwbstim;

class TreeDrawer {
 public:
  explicit TreeDrawer(std::uint64_t seed) : random_(seed) {}

  std::vector<Component> list(int depth) {
    std::vector<Component> components;
    for (auto n = 1 + random_() % 3; n > 0; --n) {
      components.push_back((depth > 0 && random_() % 3 == 0 ? branch(depth) : leaf())
                               .with_start_time(between(-0.05, 0.3)));
    }
    return components;
  }

 private:
  /// Half of the numbers are round, so that edges meet each other and fall on samples.
  double between(double low, double high) {
    const double value = std::uniform_real_distribution(low, high)(random_);
    return random_() % 2 == 0 ? value : std::max(low, std::round(value * 100) / 100);
  }
  double level() { return between(-1, 1); }
  double length() { return between(0.01, 0.4); }

  Component branch(int depth) {
    switch (random_() % 5) {
      case 0:
        return Sum{.gain = random_() % 2 == 0 ? 1 : level(), .components = list(depth - 1)};
      case 1:
        return Product{.components = list(depth - 1)};
      case 2:
        return Absolute{.components = list(depth - 1)};
      case 3:
        return PoissonTrain{.duration = length(),
                            .event_rate = between(5, 20),
                            .dead_time = between(0, 0.02),
                            .random_seed = random_(),
                            .components = list(depth - 1)};
      default:
        return Repeat{
            .count = 1 + random_() % 3, .interval = length(), .components = list(depth - 1)};
    }
  }

  Component leaf() {
    const double a = level();
    const double d = length();
    const double f = between(1, 30);
    switch (random_() % 18) {
      case 0:
        return SquarePulse{.description = "a \"pulse\": µ\n", .duration = d, .amplitude = a};
      case 1:
        return PulseTrain{.n_pulses = 1 + random_() % 9,
                          .pulse_duration = between(0.1, 1) / f,
                          .frequency = f,
                          .amplitude = a,
                          .duration = d};
      case 2:
        return Ramp{.duration = d, .initial_amplitude = a, .final_amplitude = level()};
      case 3:
        return WhiteNoise{.duration = d,
                          .amplitude = 0.3,
                          .random_seed = random_(),
                          .sample_rate = random_() % 2 == 0 ? 1000 : 10 * f};
      case 4:
        return Chirp{.duration = d,
                     .amplitude = a,
                     .initial_frequency = f,
                     .final_frequency = between(0, 30)};
      case 5:
        return SineWave{.duration = d, .amplitude = a, .frequency = f, .initial_phase = level()};
      case 6:
        return Offset{.amplitude = a};
      case 7:
        return PulseSeries{
            .times = {0, d, 3 * d}, .durations = {d}, .amplitudes = {a, level(), level()}};
      case 8:
        return BiphasicPulse{.phase_duration = d, .amplitude = a, .gap = between(0, 0.02)};
      case 9:
        return SquareWave{
            .duration = d, .amplitude = a, .frequency = f, .duty_cycle = between(0, 1)};
      case 10:
        return TriangleWave{.duration = d,
                            .amplitude = a,
                            .frequency = f,
                            .rise_fraction = static_cast<double>(random_() % 5) / 4};
      case 11:
        return ExponentialChirp{.duration = d,
                                .amplitude = a,
                                .initial_frequency = f,
                                .final_frequency = between(1, 30)};
      case 12:
        return HarmonicPulse{
            .duration = d, .amplitude = a, .weights = {1, level()}, .phases = {level(), level()}};
      case 13:
        return Psp{.amplitude = a, .rise_tau = d / 50, .decay_tau = d / 10};
      case 14:
        return Piecewise{.times = {0, d / 3, d / 3, d / 2, d},
                         .values = {a, level(), level(), level(), 0},
                         .interpolation = random_() % 2 == 0 ? "hold" : "linear"};
      case 15:
        return OuNoise{.duration = d,
                       .amplitude = 0.3,
                       .time_constant = d / 10,
                       .random_seed = random_(),
                       .sample_rate = random_() % 2 == 0 ? 1000 : 10 * f};
      case 16:
        return PowerLawNoise{.duration = d,
                             .amplitude = 0.3,
                             .exponent = between(0, 2),
                             .low_frequency = 0,
                             .high_frequency = 200,
                             .random_seed = random_(),
                             .sample_rate = 1000};
      default:
        return Sampled{.sample_rate = 10 * f, .values = {a, level(), level()}};
    }
  }

  std::mt19937_64 random_;
};

}  // namespace

nwbstim::Stimulus random_stimulus(std::uint64_t seed) { return Stimulus(TreeDrawer(seed).list(2)); }

void for_random_seeds(const std::function<bool(std::uint64_t)>& holds) {
#if __has_include(<rapidcheck.h>)
  // A smaller seed gives no smaller tree, so there is nothing to shrink.
  CHECK(rc::check([&] {
    RC_ASSERT(holds(*rc::gen::noShrink(
        rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<std::uint64_t>()))));
  }));
#else
  constexpr std::uint64_t trials = 100;  // as many as RapidCheck makes
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    INFO("seed " << seed);
    REQUIRE(holds(seed));
  }
#endif
}
