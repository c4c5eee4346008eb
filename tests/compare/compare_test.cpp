#include "support/catch.hpp"
#include "support/traces.hpp"

using namespace nwbstim;
using namespace nwbstim::literals;
using namespace traces;

namespace {

std::string verdict(const Stimulus& stimulus, const std::vector<double>& values,
                    Precision precision = {}) {
  return std::string(to_string(compare(stimulus, trace(values, precision)).verdict));
}

}  // namespace

TEST_CASE("an ideal trace allows no edge and no amplitude to be off") {
  const auto values = samples(step(0.1, 0.1, 100e-12));
  CHECK(verdict(step(0.1, 0.1, 100e-12), values) == "exact");
  CHECK(verdict(step(0.1, 0.1, 100.1e-12), values) == "mismatch");
  CHECK(verdict(step(0.1, 0.1, 100e-12) + 1_pA, values) == "mismatch");

  const Fit fit = compare(step(0.1001, 0.0999, 100e-12), trace(values));
  REQUIRE(fit.departure);
  CHECK(fit.departure->end_sample == 1001);
  CHECK(fit.max == 100e-12);
  CHECK(fit.rms / 100e-12 == Approx(std::sqrt(1.0 / 3000)));
  CHECK(describe(fit, "amperes").find("100 ms (sample 1000)") != std::string::npos);
}

TEST_CASE("a step of one count is still a step") {
  const auto values = samples(step(0.1, 0.1, 1));
  CHECK(verdict(step(0.1, 0.1, 1), values, {.step = 1}) == "exact");
  CHECK(verdict(step(0.1, 0.1001, 1), values, {.step = 1}) == "mismatch");
  CHECK(verdict({}, values, {.step = 1}) == "mismatch");
}

TEST_CASE("stimulus that looks like noise or hum is not excused in an ideal trace") {
  for (const double duration : {0.29, 1.0}) {
    const Component noise = WhiteNoise{.duration = duration, .amplitude = 10_pA, .random_seed = 1};
    const auto values = samples(noise);
    CHECK(verdict(noise, values) == "exact");
    CHECK(verdict(noise.with_parameter("random_seed", std::uint64_t{2}), values) == "mismatch");
    CHECK(verdict(noise.with_parameter("amplitude", 10.01e-12), values) == "mismatch");
  }
  // Noise that fills the whole sweep cannot be told from a measurement, but this stops before the
  // end.
  CHECK(verdict({}, samples(WhiteNoise{.duration = 0.29, .amplitude = 10_pA, .random_seed = 1})) ==
        "mismatch");
  for (const double frequency : {7.0, 50.0, 1700.0}) {
    const Component sine = SineWave{.duration = 1_s, .amplitude = 300_pA, .frequency = frequency};
    for (const double count : {0.0, 1e-13}) {
      INFO(frequency << " Hz in counts of " << count);
      const auto values = count > 0 ? in_counts(samples(sine), count) : samples(sine);
      CHECK(verdict({}, values, {.step = count}) == "mismatch");
      CHECK(verdict(sine.with_parameter("amplitude", 300.3e-12), values, {.step = count}) ==
            "mismatch");
    }
  }
}

TEST_CASE("what a rig's arithmetic and converter lose is no mismatch") {
  std::vector<double> in_float32(3000);
  for (std::size_t i = 0; i < in_float32.size(); ++i) {
    const float time = static_cast<float>(i) / 1e4F;
    in_float32[i] = 20e-12F * std::sin(6283.1853F * time * time);
  }
  CHECK(verdict(Chirp{.duration = 1_s, .amplitude = 20_pA, .dfdt = 2000}, in_float32) == "exact");

  const Stimulus ramp = Ramp{.duration = 250_ms, .slope = 400e-12};
  CHECK(verdict(ramp, in_counts(samples(ramp), 0.61e-12)) == "exact");
  CHECK(verdict(ramp * 1.001, samples(ramp)) == "mismatch");

  // Ten times 0.2 nA in float32, added to −2 nA.
  CHECK(verdict({}, samples(step(0.1, 0.1, 2.98e-17))) == "exact");
  CHECK(verdict({}, samples(step(0.1, 0.1, 1e-15))) == "mismatch");
}

TEST_CASE("NaN is not recorded, and infinity matches nothing") {
  const Stimulus level = Offset{.amplitude = 1};
  CHECK(verdict(level, {}) == "exact");
  CHECK(verdict(level, {1, NAN, 1, NAN}) == "exact");
  CHECK(verdict(level, {1, NAN, 2}) == "mismatch");
  CHECK(verdict(level, {1, INFINITY}) == "mismatch");
  const Trace timed = make_trace({0, 1, 1, 0}, std::vector{5.0, 5.1, 5.25, 5.3});
  CHECK(compare(step(0.1, 0.2, 1), timed).verdict == Verdict::exact);
  CHECK(compare(step(0.11, 0.19, 1), timed).verdict == Verdict::mismatch);
}

TEST_CASE("a measured trace allows noise, hum, settling and spikes, but no stimulus") {
  const Stimulus given = step(0.1, 0.2, 100e-12);
  const Stimulus blip = step(0.35, 0.002, 10 * sigma);
  auto values = measured(samples(given, 5000));
  auto with_blip = measured(samples(given + blip, 5000));
  for (std::size_t at = 1200; at < 2900; at += 250) {
    add_spike(values, at, 400e-12);
    add_spike(with_blip, at, 400e-12);
  }
  CHECK(verdict(given, values) == "within_noise");
  CHECK(verdict(given + blip, with_blip) == "within_noise");
  CHECK(verdict(given + blip, values) == "mismatch");
  CHECK(verdict(step(0.11, 0.19, 100e-12), values) == "mismatch");
  CHECK(verdict(step(0.09, 0.21, 100e-12), values) == "mismatch");
  CHECK(verdict(shift(given, -10_ms), values) == "mismatch");
  CHECK(verdict(given * 1.1, values) == "mismatch");

  // A slow filter makes a bump of the pulse, which is no spike for all that.
  auto with_bump = samples(blip, 5000);
  for (std::size_t i = 1; i < with_bump.size(); ++i) {
    with_bump[i] = with_bump[i - 1] + 0.1 * (with_bump[i] - with_bump[i - 1]);
  }
  CHECK(verdict({}, measured(with_bump)) == "mismatch");

  const Fit fit = compare(given, trace(with_blip));
  REQUIRE(fit.departure);
  CHECK(fit.departure->time == Approx(0.35).margin(0.001));
}

TEST_CASE(
    "a nominal protocol is accepted from a rig that is a little off, and the error is stated") {
  const Stimulus nominal = step(0.1, 0.3, 400e-12) - 50_pA;
  const auto values = measured(samples((step(0.101, 0.3, 400e-12) - 50_pA) * 1.02 + 7_pA, 6000));
  const Fit fit = compare(nominal, trace(values));
  CHECK(fit.verdict == Verdict::within_noise);
  CHECK(fit.gain == Approx(1.02).margin(0.001));
  CHECK(fit.offset / 1e-12 == Approx(7 - 0.02 * 50).margin(0.3));
  CHECK(fit.delay == Approx(1.1e-3).margin(1.1e-4));  // the filter adds a sample or two
  CHECK(describe(fit, "amperes").find("gain 1.02") != std::string::npos);

  for (const double amplitude : {360e-12, 440e-12}) {
    CHECK(verdict(step(0.1, 0.3, amplitude) - 50_pA, values) == "mismatch");
  }
  CHECK(verdict(nominal + 40_pA, values) == "mismatch");
  CHECK(verdict(step(0.111, 0.3, 400e-12) - 50_pA, values) == "mismatch");
}

TEST_CASE("a mismatch quotes the two values at the time that it names") {
  const auto values = measured(samples(step(0.1, 0.3, 400e-12), 6000));
  for (const Stimulus& wrong : {step(0.11, 0.29, 400e-12), step(0.1, 0.3, 460e-12), Stimulus()}) {
    const Fit fit = compare(wrong, trace(values));
    REQUIRE(fit.departure);
    const auto i = static_cast<std::size_t>(std::lround(fit.departure->time * rate));
    CHECK(fit.departure->recorded == values[i]);
    CHECK(fit.departure->described == samples(wrong, 6000)[i]);
    CHECK(std::abs(fit.departure->recorded - fit.departure->described) > 20 * sigma);
  }
}

TEST_CASE("a sharp pulse of 10 σ, 2 ms and 1% of the span is always found") {
  for (std::uint64_t seed = 1; seed <= 8; ++seed) {
    const double height = seed % 2 == 0 ? 1000 : 50;
    const std::size_t at = 700 * seed - 300;
    auto values = unit_noise(6500, seed);
    add_plateau(values, 1500, 4500, height);
    const auto without = values;
    add_plateau(values, at, at + 20, seed % 3 == 0 ? -10 : 10);
    INFO("at sample " << at);
    CHECK(verdict(step(0.15, 0.3, height), without) == "within_noise");
    CHECK(verdict(step(0.15, 0.3, height), values) == "mismatch");
    const Stimulus found = infer(trace(values)).stimulus;
    CHECK(found.components().size() == 2);
    CHECK(verdict(found, without) == "mismatch");
  }
}

TEST_CASE("copied samples are never just called exact") {
  const Stimulus copied =
      Sampled{.start_time = 0.1, .sample_rate = rate, .values = unit_noise(750)};
  const Fit fit = compare(copied, trace(samples(copied)));
  CHECK(fit.verdict == Verdict::exact);
  CHECK(fit.sampled_fraction == Approx(0.25));
  CHECK(describe(fit, "amperes").find("75% described, 25% copied") != std::string::npos);
}

TEST_CASE("a long measured trace is judged in all of its parts") {
  auto values = unit_noise(280'000);
  add_plateau(values, 100'000, 200'000, 200);
  CHECK(verdict(step(10, 10, 200), values) == "within_noise");
  add_plateau(values, 250'000, 250'020, 10);
  const Fit fit = compare(step(10, 10, 200), trace(values));
  REQUIRE(fit.departure);
  CHECK(fit.departure->time == Approx(25).margin(0.002));
}
