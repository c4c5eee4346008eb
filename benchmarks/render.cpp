// The renderer's side of `./dev bench`. Each case fills an existing buffer on one thread.
#include <benchmark/benchmark.h>

#include <nwbstim/render.hpp>
#include <nwbstim/shapes.hpp>

using namespace nwbstim;

namespace {

constexpr double rate = 100'000;
constexpr std::size_t million = 1'000'000;

void add_case(const char* name, const Stimulus& stimulus, std::size_t n = million,
              std::int64_t first = 0, unsigned threads = 1) {
  benchmark::RegisterBenchmark(name,
                               [=, prepared = PreparedStimulus(stimulus)](benchmark::State& state) {
                                 std::vector<double> out(n);
                                 for ([[maybe_unused]] const auto round : state) {
                                   render_into(prepared, rate, first, out, threads);
                                   benchmark::ClobberMemory();
                                 }
                               });
}

/// What was generated last is remembered. So each round has a new seed, and prepares it too.
template <class Noise>
void add_fresh_case(const char* name, Noise noise) {
  benchmark::RegisterBenchmark(name, [noise](benchmark::State& state) mutable {
    std::vector<double> out(million);
    for ([[maybe_unused]] const auto round : state) {
      ++noise.random_seed;
      render_into(PreparedStimulus(noise), rate, 0, out, 1);
      benchmark::ClobberMemory();
    }
  });
}

/// Reads a new noise of `n` values in blocks, and prepares it anew for each, as Python does.
void add_blocks_case(const char* name, std::size_t n) {
  OuNoise noise{.duration = static_cast<double>(n) / rate,
                .amplitude = 1,
                .time_constant = 0.005,
                .sample_rate = rate};
  benchmark::RegisterBenchmark(name, [noise, n](benchmark::State& state) mutable {
    std::vector<double> out(10'000);
    for ([[maybe_unused]] const auto round : state) {
      ++noise.random_seed;
      for (std::size_t first = 0; first < n; first += out.size()) {
        PreparedStimulus(noise).render(rate, static_cast<std::int64_t>(first), out);
      }
      benchmark::ClobberMemory();
    }
  });
}

/// A pulse of 5 samples every 10, for 10 s.
Stimulus separate_pulses(std::size_t count) {
  std::vector<Component> pulses;
  pulses.reserve(count);
  for (std::size_t k = 0; k < count; ++k) {
    pulses.emplace_back(
        SquarePulse{.start_time = static_cast<double>(k) * 1e-4, .duration = 5e-5, .amplitude = 1});
  }
  return Stimulus(std::move(pulses));
}

Stimulus repeated_pulse(std::uint64_t count) {
  return Repeat{.count = count,
                .interval = 1e-4,
                .components = {SquarePulse{.duration = 5e-5, .amplitude = 1}}};
}

}  // namespace

int main(int argc, char** argv) {
  benchmark::RegisterBenchmark("fill", [](benchmark::State& state) {
    std::vector<double> out(million);
    for ([[maybe_unused]] const auto round : state) {
      double level = 1;
      benchmark::DoNotOptimize(level);
      std::fill(out.begin(), out.end(), level);
      benchmark::ClobberMemory();
    }
  });
  const Stimulus noise = WhiteNoise{.duration = 1000, .amplitude = 1, .random_seed = 1};
  const Stimulus sine = SineWave{.duration = 3600, .amplitude = 1, .frequency = 1000};
  add_case("pulse", SquarePulse{.start_time = 1, .duration = 8, .amplitude = 1});
  add_case("train",
           PulseTrain{.n_pulses = 500, .pulse_duration = 0.002, .frequency = 50, .amplitude = 1});
  add_case("ramp", Ramp{.duration = 10, .slope = 1});
  add_case("sine", sine);
  add_case("chirp", Chirp{.duration = 10, .amplitude = 1, .initial_frequency = 1, .dfdt = 100});
  add_case("exponential_chirp",
           ExponentialChirp{
               .duration = 10, .amplitude = 1, .initial_frequency = 1, .final_frequency = 1000});
  add_case("noise", noise);
  add_fresh_case(
      "ou_noise",
      OuNoise{.duration = 10, .amplitude = 1, .time_constant = 0.005, .sample_rate = rate});
  PowerLawNoise pink{.duration = 10, .amplitude = 1, .high_frequency = 1000, .sample_rate = rate};
  add_fresh_case("power_law_noise to 1 kHz", pink);
  pink.high_frequency = rate / 2;
  add_fresh_case("power_law_noise, all frequencies", pink);
  add_blocks_case("ou_noise in 100 blocks", million);
  add_blocks_case("ou_noise in 1,000 blocks", 10 * million);

  add_case("10,000 pulses", separate_pulses(10'000), million / 10);
  add_case("100,000 pulses", separate_pulses(100'000));
  add_case("repeat of 100,000", repeated_pulse(100'000));
  add_case("repeat of a million", repeated_pulse(million), 10 * million);
  add_case("slice of 100 pulses", separate_pulses(100), 1000);
  add_case("late slice of 100,000 pulses", separate_pulses(100'000), 1000, million - 1000);
  add_case("slice of a repeat of 100", repeated_pulse(100), 1000);
  add_case("late slice of a repeat of a million", repeated_pulse(million), 1000,
           10 * million - 1000);
  add_case("early slice of a sine", sine, 1000);
  add_case("late slice of a sine", sine, 1000, 359'000'000);
  add_case("noise on one thread", noise, 10 * million);
  add_case("noise on all cores", noise, 10 * million, 0, 0);

  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
