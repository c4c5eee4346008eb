#include <nwbstim/algebra.hpp>
#include <nwbstim/protocol.hpp>
#include <nwbstim/shapes.hpp>

#include "support/catch.hpp"
#include "support/random_stimulus.hpp"

using namespace nwbstim;
using namespace nwbstim::literals;

namespace {

/// The components start on line 4.
Protocol three_sweeps_of(const std::string& components) {
  return parse_protocol("clamp: current\nsweeps: 3\ncomponents:\n" + components, "p.yaml");
}

std::vector<double> over_sweeps(const std::string& parameters, std::string_view parameter) {
  std::vector<double> values;
  for (const auto& sweep : three_sweeps_of("- {type: white_noise, " + parameters + "}").sweeps) {
    values.push_back(sweep.stimulus.components().front().number(parameter));
  }
  return values;
}

}  // namespace

TEST_CASE("a written protocol reads back as the same, in YAML and in JSON") {
  for_random_seeds([](std::uint64_t seed) {
    Protocol protocol;
    for (const double gain : {1.0, 2.0, 3.0}) {
      const Stimulus stimulus = (random_stimulus(seed) * gain).for_series("volts", 1000);
      protocol.sweeps.push_back({.name = "no: 1",
                                 .kind = SeriesKind::voltage_clamp,
                                 .stimulus = stimulus,
                                 .rate = 1e5 / 3,
                                 .duration = 0.1});
    }
    const std::string yaml = to_yaml(protocol);
    const Stimulus& first = protocol.sweeps.front().stimulus;
    const std::string json =
        R"({"unit": "V", "components": [)" + to_json(first.components().front()) + "]}";
    return parse_protocol(yaml).sweeps == protocol.sweeps &&
           yaml.find("gain: {first: 1, step: 1}") != std::string::npos &&
           parse_protocol(json).sweeps.front().stimulus == first;
  });
}

TEST_CASE("numbers vary by sweep") {
  const std::string rest = "duration: 1, amplitude: 1 pA, ";
  CHECK(over_sweeps(rest + "random_seed: 0, start_time: {first: -200 ms, step: 100 ms}",
                    "start_time") == std::vector{-0.2, -0.1, 0.0});
  CHECK(over_sweeps(rest + "random_seed: 0, start_time: {first: 0.1, factor: 3}", "start_time") ==
        std::vector{0.1, 0.3, 0.9});
  CHECK(over_sweeps(rest + "random_seed: {values: [5,1,7]}", "random_seed") ==
        std::vector{5.0, 1.0, 7.0});
  const Protocol seeds = three_sweeps_of("- {type: white_noise, " + rest +
                                         "random_seed: {first: 18446744073709551613, step: 1}}");
  CHECK(seeds.sweeps.back().stimulus.components().front().as<WhiteNoise>()->random_seed ==
        UINT64_MAX);
}

TEST_CASE("a sequence starts each child where the one before ends") {
  const Protocol protocol = three_sweeps_of(R"(
- type: sequence
  start_time: 1 s
  components:
  - &step {type: square_pulse, duration: 100 ms, amplitude: 5 pA}
  - {type: pause, duration: {first: 200 ms, step: 100 ms}}
  - {<<: *step, start_time: 1 ms, amplitude: 7 pA})");
  const Stimulus expected{SquarePulse{.start_time = 1, .duration = 0.1, .amplitude = 5_pA},
                          SquarePulse{.start_time = 1.501, .duration = 0.1, .amplitude = 7_pA}};
  CHECK(same_waveform(protocol.sweeps.back().stimulus, expected));
  CHECK(protocol.sweeps.back().stimulus.components().front().type().name == "sum");
}

TEST_CASE("a wrong protocol is refused with its line") {
  const auto refused = [](const std::string& words, const std::string& components) {
    CHECK_FAILS(InputError, words, three_sweeps_of(components));
  };
  refused("p.yaml:4: \"sqare_pulse\" is no type of component; did you mean \"square_pulse\"",
          "- type: sqare_pulse");
  refused("p.yaml:4: \"offset\": amplitude is missing", "- type: offset");
  refused("p.yaml:5: \"offset\": amplitude has no value", "- type: offset\n  amplitude:");
  refused("p.yaml:6: \"offset\": \"amplitude\" is given twice",
          "- type: offset\n  amplitude: 0\n  Amplitude: 0");
  refused("must be above 0 (in sweep 3)",
          "- {type: ramp, slope: 0, duration: {first: 2, step: -1}}");
  refused("needs amperes per second", "- {type: ramp, slope: 5 pA, duration: 1}");
  refused("\"25 pA/s\"", "- {type: ramp, slope: 25, duration: 1}");
  refused("whole number", "- {type: repeat, count: 2.5, interval: 1}");
  refused("write a decimal point", "- {type: offset, amplitude: 2,5 pA}");
  refused("one number or two", "- {type: offset, amplitude: {values: [2,5 pA, 3 pA]}}");
  refused("{values: [...]}", "- {type: offset, amplitude: [1 pA, 2 pA, 3 pA]}");
  refused("only one factor",
          "- {type: product, components: [{type: offset, amplitude: 1 pA}, {type: offset, "
          "amplitude: 1 pA}]}");
  refused("add the unit",
          "- {type: product, components: [{type: offset, amplitude: 1}, {type: offset, amplitude: "
          "2}]}");
  refused(
      "without end",
      "- {type: sequence, components: [{type: offset, amplitude: 0}, {type: pause, duration: 1}]}");
  refused("belongs in a sequence", "- {type: pause, duration: 1}");
  refused("\"display\"", "- {type: grating}");
  refused("not valid YAML", "- type: offset\n\tamplitude: 0");
  refused("alias", "- &a {type: sum, components: [*a]}");
  CHECK_FAILS(InputError, "is empty", parse_protocol("# nothing"));
  CHECK_FAILS(InputError, "stray", parse_protocol(","));
  CHECK_FAILS(InputError, "unit: volts", parse_protocol("unit: mV\ncomponents: []"));
  CHECK_FAILS(InputError, "its zone",
              parse_protocol("session: {start_time: 2026-02-30T10:00Z}\ncomponents: []"));
  CHECK_FAILS(
      InputError, "from 0 to 1",
      parse_protocol("display: x\ncomponents: [{type: pause, duration: 1, color: [255, 0, 0]}]"));
}
