// Each stage of the comparison by itself, on traces whose parts are known. Values are in σ.
#include <numbers>
#include <numeric>

#include "compare/change_point.hpp"
#include "compare/examination.hpp"
#include "compare/is_measured.hpp"
#include "compare/measurement.hpp"
#include "compare/residual_test.hpp"
#include "support/catch.hpp"
#include "support/traces.hpp"

namespace comparison = nwbstim::comparison;
using traces::add_plateau;
using traces::interval;
using traces::unit_noise;

TEST_CASE("white noise falls with the root of the window length, whatever steps it is on") {
  auto values = unit_noise(40'000);
  add_plateau(values, 9000, 21'000, 300);
  const comparison::Noise noise = comparison::estimate_noise(values, interval, 0);
  CHECK(noise.sigma() == Approx(1).epsilon(0.15));
  for (const std::size_t j : {0, 2, 4}) {
    CHECK(noise.contrasts[j] == Approx(std::sqrt(2 / std::exp2(j))).epsilon(0.2));
  }
  CHECK(noise.drift() < 0.25);
}

TEST_CASE("smooth noise is found in full, although neighbours hardly differ") {
  const double memory = 0.8;
  auto values = unit_noise(40'000);
  for (std::size_t i = 1; i < values.size(); ++i) {
    values[i] = memory * values[i - 1] + std::sqrt(1 - memory * memory) * values[i];
  }
  const comparison::Noise noise = comparison::estimate_noise(values, interval, 0);
  CHECK(noise.contrasts[0] == Approx(std::sqrt(2 * (1 - memory))).epsilon(0.15));
  CHECK(noise.sigma() == Approx(1).epsilon(0.2));
}

TEST_CASE("a staircase changes where the trace does") {
  auto values = unit_noise(8000);
  add_plateau(values, 1000, 5000, 30);
  add_plateau(values, 3000, 3200, -12);
  const auto stairs =
      comparison::fit_staircase(values, {comparison::estimate_noise(values, interval, 0), 30});
  REQUIRE(stairs.size() == 5);
  const std::vector<std::pair<std::size_t, double>> expected{
      {0, 0}, {1000, 30}, {3000, 18}, {3200, 30}, {5000, 0}};
  for (std::size_t k = 0; k < stairs.size(); ++k) {
    CHECK(stairs[k].begin == expected[k].first);
    CHECK(stairs[k].level == Approx(expected[k].second).margin(0.25));
  }
}

TEST_CASE("ripple that wanders is taken out, and a sine that starts and stops is not") {
  auto values = unit_noise(20'000);
  auto with_sine = values;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto at = static_cast<double>(i);
    values[i] += (15 + 5 * std::sin(at / 900)) * std::sin(1.1 * at + 20 * std::sin(at / 1500));
    with_sine[i] += i > 3000 && i < 17'000 ? 15 * std::sin(0.05 * at) : 0;
  }
  CHECK(std::sqrt(comparison::mean_square(comparison::measure(values, interval).values)) < 1.2);
  CHECK(comparison::mean_square(comparison::measure(with_sine, interval).values) ==
        Approx(1 + 0.7 * 15 * 15 / 2).epsilon(0.05));
}

TEST_CASE("a spike is an artefact, and a brief pulse with a flat top is not") {
  auto values = unit_noise(6000);
  traces::add_spike(values, 2000, 200);
  add_plateau(values, 4000, 4006, 200);
  const comparison::Measurement trace = comparison::measure(values, interval);
  REQUIRE(trace.artefacts.size() == 1);
  CHECK(trace.artefacts[0].contains(2007));
  CHECK(trace.artefacts[0].contains(2013));
  CHECK(std::abs(trace.values[2007]) < 1);
  CHECK(trace.values[4003] == Approx(200).margin(4));
}

TEST_CASE("the rise time is that of the edges, and a ramp has none") {
  for (const double time_constant : {3.0, 12.0, 60.0}) {
    auto values = unit_noise(20'000);
    comparison::add(values, traces::slow_step(20'000, 5000, 15'000, 500, time_constant));
    CHECK(comparison::measure(values, interval).rise ==
          Approx(std::log(9) * time_constant).epsilon(0.35));
  }
  auto ramp = unit_noise(20'000);
  for (std::size_t i = 5000; i < ramp.size(); ++i) {
    ramp[i] += 0.1 * static_cast<double>(i - 5000);
  }
  CHECK(comparison::measure(ramp, interval).rise == 1);
}

TEST_CASE("the test allows a creep after an edge, but no pulse that is smaller still") {
  std::vector<double> described(10'000);
  add_plateau(described, 2000, 8000, 1000);
  auto residual = unit_noise(described.size());
  const comparison::Thresholds thresholds(comparison::estimate_noise(residual, interval, 0), 1000);
  const comparison::Settling settling(described, 2);
  CHECK(!comparison::first_failure(residual, settling, thresholds));

  for (std::size_t i = 2000; i < 8000; ++i) {
    residual[i] -= 100 * std::exp(-static_cast<double>(i - 2000) / 300);
  }
  CHECK(!comparison::first_failure(residual, settling, thresholds));
  const comparison::Settling no_edges(std::vector<double>(described.size()), 2);
  CHECK(comparison::first_failure(residual, no_edges, thresholds));

  add_plateau(residual, 4000, 4020, 10);
  const auto failure = comparison::first_failure(residual, settling, thresholds);
  REQUIRE(failure);
  CHECK(failure->overlaps({4000, 4020}));
}

TEST_CASE("a change point leaves the least sum of squares") {
  const std::vector<double> values{99, 1, 0, 6, 0, 9, 10, 12};
  const auto found = comparison::fit_change_point(
      values, {1, 8}, [](std::size_t) { return 0.0; }, [](std::size_t) { return 10.0; });
  CHECK(found.at == 5);
  CHECK(found.squares == 1 + 6 * 6 + 1 + 2 * 2);
}

TEST_CASE("a calibration is the rig's gain, offset and delay, as far as a sound rig may be off") {
  std::vector<double> described(6000);
  add_plateau(described, 2000, 4000, 1000);
  const auto examined = [&](double gain) {
    auto values = unit_noise(described.size());
    add_plateau(values, 0, 6000, 5);
    add_plateau(values, 2007, 4007, gain * 1000);
    return comparison::examine(comparison::measure(values, interval), values, described, 1000);
  };
  const comparison::Examination sound = examined(1.015);
  CHECK(!sound.failure);
  CHECK(sound.calibration.gain == Approx(1.015).margin(5e-4));
  CHECK(sound.calibration.offset == Approx(5).margin(0.2));
  CHECK(sound.calibration.delay == 7);

  const comparison::Examination faulty = examined(1.2);
  CHECK(faulty.calibration.gain == 1.02);
  REQUIRE(faulty.failure);
  CHECK(faulty.failure->overlaps({2007, 4007}));
}

TEST_CASE("counts that were stored as floats show their size, and an exact ramp shows none") {
  const auto step_of = [](const std::vector<double>& values) {
    comparison::LatticeFinder finder;
    finder.add(values);
    return finder.step(comparison::Tolerance::of({}, 100));
  };
  std::vector<double> ramp(1000);
  for (std::size_t i = 0; i < ramp.size(); ++i) {
    ramp[i] = 0.1 * static_cast<double>(i);
  }
  CHECK(step_of(traces::in_counts(ramp, 0.61)) == Approx(0.61));
  CHECK(step_of(ramp) == 0);
}

TEST_CASE("only a trace with noise of its own is a measured one") {
  const auto is_measured = [](const std::vector<double>& values, double count = 0) {
    return comparison::is_measured(values, interval,
                                   comparison::Tolerance::of({.step = count}, 100));
  };
  CHECK(is_measured(unit_noise(3000)));
  auto below_a_count = unit_noise(3000);
  add_plateau(below_a_count, 0, 3000, 600);
  CHECK(is_measured(traces::in_counts(below_a_count, 5), 5));

  auto noise_then_rest = unit_noise(3000);
  noise_then_rest.resize(3500);
  CHECK(!is_measured(noise_then_rest));
  std::vector<double> sines(3000);
  std::vector<double> triggers(3000);
  for (std::size_t i = 0; i < sines.size(); ++i) {
    sines[i] = std::sin(0.03 * static_cast<double>(i)) + std::sin(0.7 * static_cast<double>(i));
    triggers[i] = i % 7 == 3 ? 5 : 0;
  }
  CHECK(!is_measured(sines));
  CHECK(!is_measured(triggers));
}
