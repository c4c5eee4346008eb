// The sweeps of a family come back as their author wrote them.
#include <algorithm>
#include <nwbstim/family.hpp>
#include <random>

#include "support/catch.hpp"
#include "support/traces.hpp"

using namespace nwbstim;
using namespace traces;

namespace {

using Sweeps = std::vector<Stimulus>;
using Texts = std::vector<std::string>;

Component epoch(const std::string& name, double start, double duration, double amplitude) {
  return SquarePulse{
      .name = name, .start_time = start, .duration = duration, .amplitude = amplitude};
}

/// A test pulse, a step from -100 to 100 pA, and a tail that the step equals once.
Sweeps step_family() {
  Sweeps sweeps;
  for (const double level :
       {-100e-12, -75e-12, -50e-12, -25e-12, 0.0, 25e-12, 50e-12, 75e-12, 100e-12}) {
    sweeps.push_back({epoch("step", 0.01, 0.02, -20e-12), epoch("step 2", 0.08, 0.1, level),
                      epoch("step 3", 0.18, 0.1, 50e-12)});
  }
  return sweeps;
}

std::vector<Inference> infer_ideal_family(const Sweeps& sweeps) {
  std::vector<Trace> all;
  std::ranges::transform(sweeps, std::back_inserter(all),
                         [](const Stimulus& sweep) { return trace(samples(sweep)); });
  return infer_family(all);
}

/// Each sweep has noise of its own, and edges that settle over some ten samples.
std::vector<Inference> infer_noisy_family(const Sweeps& sweeps, double noise = sigma) {
  std::vector<Trace> all;
  for (const Stimulus& sweep : sweeps) {
    std::vector<double> values = samples(sweep);
    const std::vector<double> added = unit_noise(values.size(), 100 + all.size());
    double level = values.front();
    for (std::size_t i = 0; i < values.size(); ++i) {
      level += 0.3 * (values[i] - level);
      values[i] = level + noise * added[i];
    }
    all.push_back(trace(values));
  }
  return infer_family(all);
}

Stimulus without_roles(const Stimulus& stimulus) {
  std::vector<Component> components;
  std::ranges::transform(stimulus.components(), std::back_inserter(components),
                         [](const Component& one) { return one.with_role(""); });
  return Stimulus(components);
}

Texts roles_in(const Stimulus& stimulus) {
  Texts found;
  std::ranges::transform(stimulus.components(), std::back_inserter(found), &Component::role);
  return found;
}

Texts roles_of(const Sweeps& sweeps, std::string_view unit = "amperes") {
  Sweeps with_unit;
  std::ranges::transform(sweeps, std::back_inserter(with_unit),
                         [&](const Stimulus& sweep) { return sweep.for_series(unit, rate); });
  return roles_in(with_roles(with_unit).front());
}

void check_recovered(const Sweeps& sweeps) {
  const auto found = infer_ideal_family(sweeps);
  for (std::size_t k = 0; k < sweeps.size(); ++k) {
    CAPTURE(k);
    CHECK(found[k].fit.verdict == Verdict::exact);
    CHECK(without_roles(found[k].stimulus) == sweeps[k]);
  }
}

}  // namespace

TEST_CASE("a step of zero, and one that equals its neighbour, stay in the family") {
  check_recovered(step_family());
  for (const Inference& sweep : infer_ideal_family(step_family())) {
    CHECK(roles_in(sweep.stimulus) == Texts{"test_pulse", "main", "tail"});
  }
}

TEST_CASE("what float32 leaves of a step of zero is zero in its family") {
  Sweeps sweeps;
  for (const double amplitude : {-600e-12, -300e-12, 3e-17, 300e-12, 600e-12}) {
    sweeps.emplace_back(epoch("step", 0.1, 0.1, amplitude));
  }
  CHECK(infer_ideal_family(sweeps)[2].stimulus.at("step").number("amplitude") == 0);
}

TEST_CASE("the order of the sweeps does not matter") {
  Sweeps sweeps = step_family();
  std::ranges::rotate(sweeps, sweeps.begin() + 4);
  check_recovered(sweeps);
  // One sweep has a step of zero, one has two equal steps, and only one shows everything.
  check_recovered({step_family()[4], step_family()[6], step_family()[8]});
}

TEST_CASE("random tables of adjoining steps come back as they were written") {
  std::mt19937 random(5);  // NOLINT(cert-msc32-c, cert-msc51-cpp): the same cases each time
  const auto pick = [&](unsigned n) { return static_cast<int>(random() % n); };
  for (int round = 0; round < 40; ++round) {
    const int before = 10 * (1 + pick(4));
    const int after = before - 10 * (1 + pick(3)) - (pick(2) * 40);
    const double start = (10 + 5 * pick(10)) / 1e3;
    const double turn = (80 + 10 * pick(4)) / 1e3;
    Sweeps sweeps;
    for (int level = -40; level <= 40; level += 10) {
      sweeps.push_back({Offset{.name = "holding", .amplitude = -70e-12},
                        epoch("step", start, std::round(1e3 * (turn - start)) / 1e3, before / 1e12),
                        epoch("step 2", turn, 0.05, level / 1e12),
                        epoch("step 3", std::round(1e3 * turn + 50) / 1e3, 0.07,
                              (after == 0 ? -5 : after) / 1e12)});
    }
    CAPTURE(before, after, start, turn);
    check_recovered(sweeps);
  }
}

TEST_CASE("a time that grows from sweep to sweep goes on through a step of zero") {
  Sweeps sweeps;
  for (int k = 0; k < 6; ++k) {
    sweeps.push_back(epoch("step", 0.05, (20 + 10 * k) / 1e3, (k - 2) * 25 / 1e12));
  }
  check_recovered(sweeps);
}

TEST_CASE("a time that grows starts again when the family is repeated") {
  Sweeps sweeps;
  for (int k = 0; k < 10; ++k) {
    sweeps.push_back(epoch("step", 0.05, (20 + 10 * (k % 5)) / 1e3, (k % 5 - 2) * 25 / 1e12));
  }
  check_recovered(sweeps);
}

TEST_CASE("most sweeps of a family may have a step of zero") {
  Sweeps sweeps;
  for (const double level : {0.0, 100e-12, 0.0, 0.0, 0.0, 200e-12, 0.0}) {
    sweeps.push_back({epoch("step", 0.01, 0.02, -20e-12), epoch("step 2", 0.08, 0.1, level)});
  }
  check_recovered(sweeps);
  for (const Inference& sweep : infer_noisy_family(sweeps)) {
    CHECK(roles_in(sweep.stimulus) == Texts{"test_pulse", "main"});
  }
}

TEST_CASE("what varies tells whether steps adjoin or stand on each other") {
  Sweeps between_equal_steps;
  Sweeps growing_gap;
  Sweeps on_a_varying_step;
  for (int k = 1; k <= 5; ++k) {
    const double level = (k - 3) * 50 / 1e12;
    between_equal_steps.push_back({epoch("step", 0.05, 0.05, 50e-12),
                                   epoch("step 2", 0.1, 0.05, level),
                                   epoch("step 3", 0.15, 0.05, 50e-12)});
    const int gap = 2 << k;
    growing_gap.push_back({epoch("step", 0.05, 0.05, 80e-12),
                           epoch("step 2", 0.1, gap / 1e3, -40e-12),
                           epoch("step 3", (100 + gap) / 1e3, 0.02, 80e-12)});
    on_a_varying_step.push_back(
        {epoch("step", 0.05, 0.2, k * 10 / 1e12), epoch("step 2", 0.1, 0.05, 200e-12)});
  }
  check_recovered(between_equal_steps);
  check_recovered(growing_gap);
  check_recovered(on_a_varying_step);
  CHECK(roles_in(infer_noisy_family(between_equal_steps).front().stimulus) ==
        Texts{"prepulse", "main", "tail"});
}

TEST_CASE("the holding level is the one that stays the same, also after a step at time 0") {
  Sweeps sweeps;
  for (int k = -2; k < 4; ++k) {
    sweeps.push_back(
        {Offset{.name = "holding", .amplitude = -20e-12}, epoch("step", 0, 0.1, k * 40 / 1e12)});
  }
  check_recovered(sweeps);
  const Stimulus measured = infer_noisy_family(sweeps).back().stimulus;
  CHECK(measured.at("holding").number("amplitude") == Approx(-20e-12).margin(sigma));
  CHECK(measured.at("step").start_time() == 0);
}

TEST_CASE("trains and ramps pass through zero too") {
  Sweeps trains;
  Sweeps ramps;
  for (const double level : {-50e-12, 0.0, 50e-12, 100e-12}) {
    trains.push_back(PulseTrain{.name = "train",
                                .start_time = 0.05,
                                .n_pulses = 5,
                                .pulse_duration = 0.002,
                                .interpulse_interval = 0.02,
                                .amplitude = level});
    ramps.push_back(
        Ramp{.name = "ramp", .start_time = 0.05, .duration = 0.125, .slope = 8 * level});
  }
  check_recovered(trains);
  check_recovered(ramps);
}

TEST_CASE("a sweep that does not fit keeps its own description, and changes no other") {
  Sweeps sweeps = step_family();
  const Stimulus ramp = Ramp{.name = "ramp", .start_time = 0.05, .duration = 0.2, .slope = 1e-9};
  const Stimulus with_extra = sweeps[1] + epoch("step 4", 0.29, 0.005, 300e-12);
  sweeps.insert(sweeps.begin() + 2, {ramp, with_extra});
  check_recovered(sweeps);
}

TEST_CASE("a sweep that was stopped early is not given the steps that it never got") {
  std::vector<Trace> all;
  for (const Stimulus& sweep : step_family()) {
    all.push_back(trace(samples(sweep)));
  }
  all.push_back(trace(samples(step_family()[0], 500)));
  const Stimulus stopped = infer_family(all).back().stimulus;
  CHECK(without_roles(stopped) == Stimulus(epoch("step", 0.01, 0.02, -20e-12)));
  CHECK(roles_in(stopped) == Texts{"test_pulse"});
}

TEST_CASE("adjoining voltage steps are no biphasic pulse") {
  const Stimulus steps{epoch("step", 0.05, 0.1, -0.04), epoch("step 2", 0.15, 0.1, 0.04)};
  CHECK(infer(make_trace(samples(steps), rate, "volts")).stimulus == steps);
}

TEST_CASE("a ramp after a step is not read as a ramp on a step") {
  const Stimulus written{epoch("step", 0.05, 0.03, -0.02),
                         Ramp{.name = "ramp",
                              .start_time = 0.08,
                              .duration = 0.16,
                              .slope = 1,
                              .initial_amplitude = -0.02},
                         epoch("step 2", 0.24, 0.03, 0.14)};
  CHECK(infer(make_trace(samples(written), rate, "volts")).stimulus == written);
}

TEST_CASE("measured sweeps share their times and their constant levels exactly") {
  const Sweeps sweeps = step_family();
  const auto found = infer_noisy_family(sweeps);
  for (std::size_t k = 0; k < sweeps.size(); ++k) {
    CAPTURE(k);
    const Stimulus& stimulus = found[k].stimulus;
    CHECK(found[k].fit.verdict == Verdict::within_noise);
    REQUIRE(roles_in(stimulus) == Texts{"test_pulse", "main", "tail"});
    CHECK(stimulus.at("step") == found[0].stimulus.at("step"));
    CHECK(stimulus.at("step 3") == found[0].stimulus.at("step 3"));
    CHECK(stimulus.at("step 2").start_time() == found[0].stimulus.at("step 2").start_time());
    CHECK(stimulus.at("step 2").end_time() == Approx(stimulus.at("step 3").start_time()));
    CHECK(stimulus.at("step 2").start_time() == Approx(0.0801).margin(1.1 * interval));
    CHECK(stimulus.at("step 2").number("amplitude") ==
          Approx(sweeps[k].at("step 2").number("amplitude")).margin(sigma / 4));
  }
  CHECK(found[4].stimulus.at("step 2").number("amplitude") == 0);
}

TEST_CASE("two or three measured sweeps share their times too") {
  for (const std::size_t stride : {4, 8}) {
    Sweeps sweeps;
    for (std::size_t k = 0; k < step_family().size(); k += stride) {
      sweeps.push_back(step_family()[k]);
    }
    const std::vector<Inference> found = infer_noisy_family(sweeps);
    for (const Inference& sweep : found) {
      CHECK(sweep.fit.verdict == Verdict::within_noise);
      CHECK(sweep.fit.rms > sigma / 2);  // it has been compared with its samples
      REQUIRE(sweep.stimulus.components().size() == 3);
      for (std::size_t j = 0; j < 3; ++j) {
        CHECK(sweep.stimulus.components()[j].start_time() ==
              found[0].stimulus.components()[j].start_time());
      }
    }
  }
}

TEST_CASE("a step that is lost in the noise is found with the help of the large ones") {
  constexpr double noise = 20e-12;
  Sweeps sweeps;
  for (const double level : {-200e-12, -100e-12, 6e-12, 100e-12, 200e-12, -6e-12, 300e-12}) {
    sweeps.push_back(epoch("step", 0.1, 0.05, level));
  }
  REQUIRE(infer_noisy_family({sweeps[2]}, noise).front().stimulus.components().empty());
  const auto found = infer_noisy_family(sweeps, noise);
  for (const std::size_t k : {2, 5}) {
    // The mean of 500 samples has a standard error of 0.9 pA.
    CHECK(found[k].stimulus.at("step").number("amplitude") ==
          Approx(sweeps[k].at("step").number("amplitude")).margin(3e-12));
    CHECK(found[k].stimulus.at("step").number("duration") == Approx(0.05).margin(1.1 * interval));
  }
}

TEST_CASE("measured times that do vary are kept apart") {
  Sweeps growing;
  for (int k = 0; k < 7; ++k) {
    growing.push_back(epoch("step", 0.05, 0.01 * (1 << k) / 4, 100e-12));
  }
  Sweeps one_late(7, epoch("step", 0.05, 0.1, 100e-12));
  one_late[1] = epoch("step", 0.052, 0.1, 100e-12);
  for (const Sweeps& sweeps : {growing, one_late}) {
    const auto found = infer_noisy_family(sweeps);
    for (std::size_t k = 0; k < sweeps.size(); ++k) {
      const Component& step = found[k].stimulus.at("step");
      CHECK(step.start_time() == Approx(sweeps[k].begin_time()).margin(2.1 * interval));
      CHECK(step.end_time() == Approx(sweeps[k].end_time()).margin(2.1 * interval));
    }
  }
}

TEST_CASE("two measured protocols under one name each get their own pattern") {
  Sweeps sweeps;
  for (int k = 0; k < 10; ++k) {
    sweeps.push_back(k < 6 ? epoch("step", 0.05, 0.1, (k + 1) * 30e-12)
                           : epoch("step", 0.2, 0.03, k * 20e-12));
  }
  const auto found = infer_noisy_family(sweeps);
  for (std::size_t k = 0; k < sweeps.size(); ++k) {
    REQUIRE(found[k].stimulus.components().size() == 1);
    CHECK(found[k].stimulus.begin_time() == found[k < 6 ? 0 : 6].stimulus.begin_time());
    CHECK(found[k].stimulus.begin_time() == Approx(sweeps[k].begin_time()).margin(2.1 * interval));
  }
}

TEST_CASE("roles follow from what varies, and else from what dominates") {
  const auto varied = [](const auto& make) { return Sweeps{make(1), make(2), make(3)}; };
  const Component holding = Offset{.name = "holding", .amplitude = -0.07};
  SECTION("a test pulse may come last") {
    CHECK(roles_of(varied([](int k) {
            return Stimulus{epoch("a", 0.1, 0.5, k * 10e-12), epoch("b", 0.8, 0.05, -50e-12)};
          })) == Texts{"main", "test_pulse"});
  }
  SECTION("a test pulse may be missing from a sweep") {
    CHECK(roles_of(varied([](int k) {
            return Stimulus{epoch("a", 0.01, 0.02, k == 1 ? 0 : -20e-12),
                            epoch("b", 0.1, 0.5, k * 1e-10)};
          })) == Texts{"test_pulse", "main"});
  }
  SECTION("a tail that is pushed along by a growing step is no main component") {
    CHECK(roles_of(varied([&](int k) {
                     return Stimulus{holding, epoch("a", 0.1, 0.1, -0.05),
                                     epoch("b", 0.2, 0.1 * k, 0.07),
                                     epoch("c", 0.2 + 0.1 * k, 0.1, 0.03)};
                   }),
                   "volts") == Texts{"holding", "prepulse", "main", "tail"});
  }
  SECTION("a step to one level does not vary because the holding level does") {
    CHECK(roles_of(varied([](int k) {
            return Stimulus{Offset{.name = "holding", .amplitude = -1.0 * k},
                            epoch("a", 0.1, 0.1, 5 + k), epoch("b", 0.2, 0.1, 10 * k)};
          })) == Texts{"holding", "prepulse", "main"});
  }
  SECTION("a brief, strong pulse dominates a longer test pulse") {
    CHECK(roles_of({{epoch("a", 0.005, 0.01, 50e-12), epoch("b", 1, 0.003, 1e-9)}}) ==
          Texts{"test_pulse", "main"});
  }
  SECTION("two steps of about one size leave it unclear") {
    CHECK(roles_of({{epoch("a", 0.1, 0.1, 100e-12), epoch("b", 0.5, 0.1, 120e-12)}}) ==
          Texts{"", ""});
  }
  SECTION("a role that was given stays") {
    CHECK(roles_of(varied([](int k) {
            return Stimulus{epoch("a", 0.1, 0.5, k * 1e-9),
                            epoch("b", 0.6, 0.5, 1e-9).with_role("main")};
          })) == Texts{"prepulse", "main"});
  }
}

TEST_CASE("a level is the holding level, the step beneath and the amplitude together") {
  const Stimulus stimulus{Offset{.name = "holding", .amplitude = -0.07},
                          epoch("long", 0.1, 0.5, -0.03), epoch("short", 0.2, 0.1, 0.11)};
  CHECK(absolute_levels(stimulus.at("long"), stimulus) == Parameters{{"level", -0.1}});
  CHECK(absolute_levels(stimulus.at("short"), stimulus) == Parameters{{"level", 0.01}});
  const Stimulus unheld = epoch("long", 0.1, 0.5, -0.03);
  CHECK(absolute_levels(unheld.at("long"), unheld).empty());
  const Stimulus nested = unheld + stimulus.at("short");
  CHECK(absolute_levels(nested.at("short"), nested) == Parameters{{"level", 0.08}});
}
