#include <algorithm>

#include "support/catch.hpp"
#include "support/traces.hpp"

using namespace nwbstim;
using namespace nwbstim::literals;
using namespace traces;

namespace {

std::string types_of(const Inference& result) {
  std::string types;
  for (const Component& component : result.stimulus.components()) {
    types += (types.empty() ? "" : " ") + component.type().name;
  }
  return types;
}

Inference inferred(const Stimulus& stimulus, std::int64_t n = 3000) {
  Inference result = infer(trace(samples(stimulus, n)));
  CHECK(result.fit.verdict == Verdict::exact);
  return result;
}

/// As from a converter of 16 bits.
Stimulus from_counts(const Stimulus& stimulus, std::int64_t n = 3000) {
  constexpr double count = 0.0763e-12;
  const Inference result = infer(trace(in_counts(samples(stimulus, n), count), {.step = count}));
  CHECK(result.fit.verdict == Verdict::exact);
  return result.stimulus;
}

PulseTrain ten_pulses(double start, double interval) {
  return {.name = "train",
          .start_time = start,
          .n_pulses = 10,
          .pulse_duration = 5_ms,
          .interpulse_interval = interval,
          .amplitude = 40_pA};
}

}  // namespace

TEST_CASE("a protocol comes back as it was written") {
  const Offset holding{.name = "holding", .amplitude = -20_pA};
  const std::vector<Component> others{
      SquarePulse{"step 2", "", 120_ms, 10_ms, 5_pA},
      SquarePulse{"step 2", "", 50_ms, 10_ms, 5_pA},
      ten_pulses(0.12, 0.012),
      ten_pulses(0.05, 1.0 / 70),
      Ramp{"ramp", "", 100_ms, 150_ms, 25e-12},
      TriangleWave{"triangle", "", 50_ms, 200_ms, 30_pA, 20_Hz, 0.2},
      TriangleWave{"triangle", "", 150_ms, 100_ms, 30_pA, 50_Hz, 1},
      SquareWave{"square wave", "", 150_ms, 100_ms, 30_pA, 50_Hz},
      BiphasicPulse{"biphasic pulse", "", 60_ms, 1_ms, -50_pA, 0.0002},
      SineWave{"sine", "", 70_ms, 200_ms, 15_pA, 35_Hz},
      Chirp{"chirp", "", 70_ms, 200_ms, 15_pA, 10_Hz, 500},
      ExponentialChirp{"chirp", "", 70_ms, 200_ms, 15_pA, 10_Hz, 200_Hz}};
  for (const Component& other : others) {
    const Stimulus written = Stimulus{holding, other} + step(0.02, 0.1, 75e-12);
    const Inference result = inferred(written);
    INFO(other.type().name << " at " << other.start_time() << " gave " << types_of(result));
    CHECK(result.stimulus == written);
  }
}

TEST_CASE("waves may overlap each other, and a train") {
  const Stimulus written{Chirp{"chirp", "", 20_ms, 200_ms, 150_pA, 5_Hz, 1000},
                         ten_pulses(0.03, 0.021),
                         ExponentialChirp{"chirp 2", "", 90_ms, 190_ms, 60_pA, 2_Hz, 300_Hz},
                         SineWave{"sine", "", 110_ms, 60_ms, 85_pA, 430_Hz}};
  CHECK(from_counts(written) == written);
}

TEST_CASE("a curve that is only like a wave is kept as samples") {
  std::vector<double> values(2000);
  for (std::size_t i = 0; i < 1500; ++i) {
    const double time = static_cast<double>(i) / rate;
    values[200 + i] = 90e-12 * std::exp(-20 * time) * std::sin(600 * time);
  }
  CHECK(types_of(infer(trace(values))) == "sampled");
}

TEST_CASE("edges that crowd do not hide their components") {
  const std::vector<Stimulus> all{
      // The ramp bends a sample before the train jumps.
      {ten_pulses(0.05, 0.012), Ramp{"ramp", "", 0.0738, 100_ms, 4e-9}},
      // The last pulse shares both of its edges.
      {ten_pulses(0.05, 0.012),
       BiphasicPulse{"biphasic pulse", "", 158_ms, 0.0048, 275_pA, 0.0002}},
      {TriangleWave{"triangle", "", 63_ms, 80_ms, -80_pA, 50_Hz, 0.5},
       TriangleWave{"triangle 2", "", 91_ms, 160_ms, -175_pA, 25_Hz, 0.8}},
      // The first pulse is a sample too early to be one of a train with the next three.
      {PulseSeries{.name = "pulses",
                   .start_time = 20_ms,
                   .times = {0, 0.0301, 0.06, 0.0899, 0.1, 0.14},
                   .durations = std::vector(6, 0.002),
                   .amplitudes = std::vector(6, 85e-12)}}};
  for (const Stimulus& written : all) {
    CHECK(inferred(written).stimulus == written);
    CHECK(from_counts(written) == written);
  }
}

TEST_CASE("round steps are no biphasic pulses or trains by chance") {
  const std::vector<std::vector<int>> all{{1, 2, 3, 4}, {1, 3, 4}, {1, 2, 3, 2, 1}};
  for (const double duration : {0.004, 0.04}) {
    for (const std::vector<int>& levels : all) {
      Stimulus steps;
      for (double start = 0.02; const int level : levels) {
        steps = steps + step(start, duration, level * 10e-12);
        start += duration;
      }
      const Inference result = inferred(steps);
      INFO(levels.size() << " steps of " << duration << " s gave " << types_of(result));
      CHECK(std::ranges::all_of(result.stimulus.components(), [](const Component& component) {
        return component.type().name == "square_pulse";
      }));
    }
  }
}

TEST_CASE("a gentle ramp starts where the line through its staircase does") {
  const Stimulus found = from_counts(Ramp{"ramp", "", 0.0487, 0.2213, 61.37e-12});
  CHECK(found.at("ramp").start_time() == 0.0487);
  CHECK(found.at("ramp").number("initial_amplitude") == 0);
}

TEST_CASE("a wave that repeats a few counts has its round amplitude") {
  const Stimulus written = SineWave{"sine", "", 20_ms, 250_ms, 50_pA, 1_kHz};
  CHECK(from_counts(written) == written);
}

TEST_CASE("a train may begin before its sweep and be cut off by its end") {
  const Stimulus train = ten_pulses(-0.002, 0.02);
  CHECK(inferred(train, 1800).stimulus == train);
  CHECK(inferred(train, 1790).stimulus == train);
}

TEST_CASE("only the stretch that no formula fits is kept as samples") {
  const Inference result =
      inferred(step(0.01, 0.02, 50e-12) + WhiteNoise{"", "", 100_ms, 75_ms, 5_pA, 3});
  CHECK(types_of(result) == "square_pulse sampled");
  CHECK(result.sampled_fraction == 0.25);

  const Inference held = inferred(WhiteNoise{"", "", 100_ms, 150_ms, 5_pA, 3, 1_kHz});
  REQUIRE(types_of(held) == "sampled");
  CHECK(held.stimulus.at("samples").number("sample_rate") == 1000);
}

TEST_CASE("a converter's staircase is a ramp, whether or not the file says so") {
  const Stimulus ramp = Ramp{"ramp", "", 50_ms, 200_ms, 500e-12};
  const auto values = in_counts(samples(ramp), 0.61e-12);
  CHECK(infer(trace(values, {.step = 0.61e-12})).stimulus == ramp);
  CHECK(infer(trace(values)).stimulus == ramp);
}

TEST_CASE("gaps, tails of NaN and timestamps are ordinary") {
  const Stimulus given = step(0.1, 0.05, 10e-12);
  auto values = samples(given);
  std::fill(values.begin() + 1200, values.begin() + 1300, NAN);
  std::fill(values.begin() + 2000, values.end(), NAN);
  CHECK(infer(trace(values)).stimulus == given);
  values[5] = INFINITY;
  CHECK(infer(trace(values)).stimulus == given);
  CHECK(infer(trace(values)).fit.verdict == Verdict::mismatch);

  auto noise = samples(WhiteNoise{"", "", 100_ms, 75_ms, 5_pA, 3});
  std::fill(noise.begin() + 1183, noise.begin() + 1217, NAN);
  CHECK(infer(trace(noise)).fit.verdict == Verdict::exact);

  std::vector<double> times(900);
  for (std::size_t i = 0; i < times.size(); ++i) {
    times[i] = static_cast<double>(i) / 3000 + 1e-4 * std::sin(i);
  }
  CHECK(infer(make_trace(render_at(given, times), times)).stimulus == given);
}

TEST_CASE("any few samples get a description that gives them") {
  const auto noise = samples(WhiteNoise{.duration = 1_s, .amplitude = 2, .random_seed = 5});
  auto next = noise.begin();
  for (const int n : {0, 1, 2, 3, 4, 5, 5, 5, 8, 13, 23, 23, 31, 33, 40, 64, 100}) {
    const std::vector<double> values(next, next + n);
    next += n;
    CHECK(infer(trace(values)).fit.verdict != Verdict::mismatch);
    CHECK(infer(trace(in_counts(values, 1), {.step = 1})).fit.verdict != Verdict::mismatch);
  }
  CHECK(types_of(infer(trace(std::vector(23, 0.0)))).empty());
  CHECK(types_of(infer(trace(std::vector(23, -0.07)))) == "offset");
}

TEST_CASE("a step with forty spikes on it is one pulse") {
  auto values = measured(samples(step(0.1, 0.5, 60e-12) - 30_pA, 7000));
  for (std::size_t k = 0; k < 40; ++k) {
    add_spike(values, 1100 + 120 * k, 300e-12);
  }
  const Inference result = infer(trace(values));
  CHECK(result.fit.verdict == Verdict::within_noise);
  REQUIRE(types_of(result) == "offset square_pulse");
  const Component& found = result.stimulus.at("step");
  CHECK(found.start_time() == Approx(0.1001).margin(1.5e-4));  // 1 − 0.7² is past half height
  CHECK(found.number("duration") == Approx(0.5).margin(1.5e-4));
  CHECK(found.number("amplitude") / 1e-12 == Approx(60).margin(0.2));
}

TEST_CASE("ramps, triangles, trains and sines come measured too") {
  const std::vector<Component> all{
      Ramp{"", "", 100_ms, 400_ms, 250e-12}, TriangleWave{"", "", 100_ms, 400_ms, 100_pA, 2.5},
      TriangleWave{"", "", 100_ms, 400_ms, 200_pA, 10_Hz}, ten_pulses(0.1, 0.031),
      SineWave{"", "", 100_ms, 400_ms, 100_pA, 15_Hz}};
  for (const Component& given : all) {
    const Inference result = infer(trace(measured(samples(given, 6000))));
    CHECK(result.fit.verdict == Verdict::within_noise);
    REQUIRE(types_of(result) == given.type().name);
    const Component& found = result.stimulus.components().front();
    const char* size = given.type().name == "ramp" ? "slope" : "amplitude";
    CHECK(found.start_time() == Approx(0.1).margin(0.003));
    CHECK(found.number(size) / given.number(size) == Approx(1).margin(0.015));
  }
}
