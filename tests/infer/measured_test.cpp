// What a rig and a cell add to a measured stimulus. Each trace has known components.
#include <algorithm>
#include <numbers>
#include <numeric>

#include "support/catch.hpp"
#include "support/traces.hpp"

using namespace nwbstim;
using namespace nwbstim::literals;
using namespace traces;

namespace {

struct Plateau {
  double begin, end, amplitude;  // samples, and σ
};

/// Those that were found must be these, and nothing else but a holding level.
void check_pulses(const Trace& recorded, const std::vector<Plateau>& expected,
                  double margin = 0.5) {
  const Inference result = infer(recorded);
  CHECK(result.fit.verdict == Verdict::within_noise);
  std::vector<Component> found = result.stimulus.components();
  std::erase_if(found, [](const Component& c) { return c.type().name == "offset"; });
  REQUIRE(found.size() == expected.size());
  for (std::size_t k = 0; k < found.size(); ++k) {
    REQUIRE(found[k].type().name == "square_pulse");
    const double begin = found[k].start_time() * rate;
    CHECK(begin == Approx(expected[k].begin + 1).margin(2.1));  // the filter's delay
    CHECK(begin + found[k].number("duration") * rate == Approx(expected[k].end + 1).margin(2.1));
    CHECK(found[k].number("amplitude") / sigma == Approx(expected[k].amplitude).margin(margin));
  }
}

std::vector<double> measured_pulses(const std::vector<Plateau>& pulses, std::size_t n = 3000) {
  std::vector<double> values(n, -20 * sigma);
  for (const Plateau& pulse : pulses) {
    for (auto i = static_cast<std::size_t>(pulse.begin); i < static_cast<std::size_t>(pulse.end);
         ++i) {
      values[i] += pulse.amplitude * sigma;
    }
  }
  return measured(std::move(values));
}

/// Adds a function of the sample's number, in σ.
template <class Shape>
void add_shape(std::vector<double>& values, const Shape& shape) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] += sigma * shape(static_cast<double>(i));
  }
}

double bell(double x) { return std::exp(-x * x / 2); }

}  // namespace

TEST_CASE("a baseline that wanders is no stimulus") {
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    auto walk = samples(WhiteNoise{.duration = 1_s, .amplitude = sigma / 30, .random_seed = seed});
    std::partial_sum(walk.begin(), walk.end(), walk.begin());
    INFO("seed " << seed);
    check_pulses(trace(measured(walk)), {});
  }
}

TEST_CASE("a step on a drifting baseline has the height of its edges") {
  const std::vector<Plateau> given{{1200, 2700, 30}};
  auto values = measured_pulses(given);
  add_shape(values, [](double i) { return i / 750; });
  check_pulses(trace(values), given);
}

TEST_CASE("harmonics of the mains are no train, and a train at 50 Hz is no hum") {
  const std::vector<Plateau> given{{400, 900, 20}};
  auto values = measured_pulses(given, 1200);
  for (const double order : {1, 2, 3, 5}) {
    add_shape(values, [&](double i) {
      return 2.5 * std::cos(2 * std::numbers::pi * order * 50.05 * i / rate);
    });
  }
  check_pulses(trace(values), given);

  const Component train = PulseTrain{.start_time = 40_ms,
                                     .n_pulses = 18,
                                     .pulse_duration = 7_ms,
                                     .interpulse_interval = 20_ms,
                                     .amplitude = 100 * sigma};
  const Inference result = infer(trace(measured(samples(train, 4200))));
  REQUIRE(result.stimulus.components().size() == 1);
  CHECK(result.stimulus.at("train").number("n_pulses") == 18);
  CHECK(result.stimulus.at("train").number("amplitude") / sigma == Approx(100).margin(1));
}

TEST_CASE("large spikes hide neither a small step nor its edge") {
  const std::vector<Plateau> given{{300, 2700, 40}, {1020, 1390, -5}};
  auto values = measured_pulses(given);
  for (std::size_t at = 415; at < 2600; at += 200) {  // one is on the small step's onset
    add_spike(values, at, 200 * sigma);
  }
  check_pulses(trace(values), given);
}

TEST_CASE("afterhyperpolarisations are no steps") {
  const std::vector<Plateau> given{{300, 2700, 60}};
  auto values = measured_pulses(given);
  for (int at = 400; at < 2500; at += 230) {
    add_shape(values, [&](double i) {
      return 250 * bell((i - at) / 3) - (i > at ? 20 * std::exp((at - i) / 50) : 0);
    });
  }
  check_pulses(trace(values), given, 20.0 * 50 / 230);  // their mean, which may stay in the level
}

TEST_CASE("a spike that the converter clips is no pulse") {
  const std::vector<Plateau> given{{300, 2700, 60}};
  auto values = measured_pulses(given);
  for (const double at : {800, 1700}) {
    add_shape(values, [&](double i) { return 300 * bell((i - at) / 5); });
  }
  std::ranges::replace_if(values, [](double value) { return value > 140 * sigma; }, 140 * sigma);
  check_pulses(trace(values), given);
}

TEST_CASE("an edge is where its capacitive transient begins") {
  const std::vector<Plateau> given{{800, 2200, 50}};
  auto values = measured_pulses(given);
  const auto transient = [](double since) { return since > 0 ? 200 * std::exp(-since / 6) : 0; };
  add_shape(values, [&](double i) { return transient(i - 800) - transient(i - 2200); });
  check_pulses(trace(values), given);
}

TEST_CASE("noise of less than a count is still noise") {
  const double count = 2.5 * sigma;
  const std::vector<Plateau> given{{800, 2200, 25}};
  check_pulses(trace(in_counts(measured_pulses(given), count), {.step = count}), given);
}

TEST_CASE("a measured sweep may begin on its step") {
  const Inference result = infer(trace(measured(samples(step(0, 0.2, 30 * sigma)))));
  REQUIRE(result.stimulus.components().size() == 1);
  CHECK(result.stimulus.at("step").number("amplitude") / sigma == Approx(30).margin(0.2));
}

TEST_CASE("a step is one pulse under slow edges, creep and transients of any plausible size") {
  for (const double height : {30.0, 500.0, 10'000.0}) {
    std::vector<double> sharp(6000);
    add_plateau(sharp, 1000, 4000, height);
    // The step, with a share of it added that dies away with this time constant.
    for (const auto& [share, time_constant] :
         {std::pair{-1.0, 25.0}, {-0.1, 20}, {-0.1, 600}, {4, 3}, {2, 15}}) {
      auto values = unit_noise(sharp.size());
      const auto slow = slow_step(sharp.size(), 1000, 4000, height, time_constant);
      for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] += sharp[i] + share * (sharp[i] - slow[i]);
      }
      INFO(height << " σ, with " << share << " over " << time_constant << " samples");
      const Inference result = infer(trace(values));
      CHECK(result.fit.verdict == Verdict::within_noise);
      REQUIRE(result.stimulus.components().size() == 1);
      const Component& found = result.stimulus.at("step");
      CHECK(found.number("amplitude") == Approx(height).epsilon(0.01));
      CHECK(found.number("duration") == Approx(0.3).margin(0.001));
    }
  }
}

TEST_CASE("any noisy jumble gets a description that the comparison accepts") {
  int described = 0;
  for (std::uint64_t seed = 1; seed <= 24; ++seed) {
    const auto draws = unit_noise(40, 100 + seed);
    auto values = unit_noise(32 + seed * seed * 2, seed);
    for (std::size_t k = 0; k < draws.size(); k += 4) {
      const auto share = [&](std::size_t i) { return std::erf(std::abs(draws[i])); };
      const auto begin = static_cast<std::size_t>(share(k) * static_cast<double>(values.size()));
      const auto length = static_cast<std::size_t>(std::exp(5 * share(k + 1)));
      add_plateau(values, begin, std::min(begin + length, values.size()), 40 * draws[k + 2]);
    }
    INFO("seed " << seed);
    const Inference result = infer(trace(values));
    CHECK(result.fit.verdict != Verdict::mismatch);
    CHECK(compare(result.stimulus, trace(values)).verdict == result.fit.verdict);
    described += result.sampled_fraction < 1 ? 1 : 0;
  }
  CHECK(described > 12);  // a copy of all samples is always accepted, and must be the exception
}

TEST_CASE("nothing is fitted across a gap in the timestamps") {
  std::vector<double> times;
  for (const double start : {0.0, 5.0, 10.0}) {
    for (int i = 0; i < 1000; ++i) {
      times.push_back(start + i / rate);
    }
  }
  // One line through all samples would give them too.
  const Stimulus line = Ramp{.duration = 10.1, .slope = 1e-9};
  const Inference result = infer(make_trace(render_at(line, times), times, "amperes"));
  CHECK(result.fit.verdict == Verdict::exact);
  CHECK(result.stimulus.components().size() == 3);
  CHECK(value_at(result.stimulus, 2.5) == 0);
}
