#include <nwbstim/shapes.hpp>

#include "model/built_in_shapes.hpp"
#include "support/catch.hpp"

using namespace nwbstim;
using namespace nwbstim::literals;

TEST_CASE("every field of the schemas has a doc and a unit") {
  for (const auto& schema : TypeCatalog::built_in().schemas()) {
    const std::string& json = schema->sources.front().json;
    for (auto at = json.find("\"dtype\""); at != std::string::npos;
         at = json.find("\"dtype\"", at + 1)) {
      const std::string field = json.substr(at, json.find("\"}", at) - at);
      INFO(field);
      CHECK(field.find(". Unit: ") != std::string::npos);
    }
  }
}

TEST_CASE("a struct that drifts from the schema is noticed") {
  const auto bind_after = [](const std::function<void(ComponentType&)>& change) {
    std::vector<std::shared_ptr<ComponentType>> types;
    for (const auto& type : TypeCatalog::built_in().types()) {
      if (type->schema->name == extension_name) {
        types.push_back(std::make_shared<ComponentType>(*type));
        types.back()->alternatives.clear();
        if (type->name == "ramp") {
          change(*types.back());
        }
      }
    }
    bind_shapes(types);
    return true;
  };
  CHECK(bind_after([](ComponentType&) {}));
  CHECK_FAILS(std::logic_error, "slope",
              bind_after([](ComponentType& ramp) { ramp.fields[1].unit = "seconds"; }));
  CHECK_FAILS(std::logic_error, "initial_amplitude",
              bind_after([](ComponentType& ramp) { ramp.fields[2].default_value = 1.0; }));
  CHECK_FAILS(std::logic_error, "number of fields",
              bind_after([](ComponentType& ramp) { ramp.fields.push_back({"extra"}); }));
}

TEST_CASE("another way to give a parameter is stored as the parameter") {
  const Component train =
      PulseTrain{.n_pulses = 8, .pulse_duration = 2_ms, .frequency = 50_Hz, .amplitude = 1_nA};
  CHECK(
      train ==
      Component(PulseTrain{
          .n_pulses = 8, .pulse_duration = 2_ms, .interpulse_interval = 20_ms, .amplitude = 1_nA}));
  CHECK(find(train.parameters(), "frequency") == nullptr);
  CHECK(train.end_time() == Approx(0.142));
  CHECK(train.as<PulseTrain>()->n_pulses == 8);
  CHECK_FALSE(train.as<Ramp>());
  CHECK(Component(Ramp{.duration = 8_s, .slope = 25_pA / 1_s}).number("final_amplitude") ==
        200e-12);
  CHECK_FAILS(ComponentError, "not both",
              Component(Ramp{.duration = 1, .slope = 1, .final_amplitude = 2}));
}

TEST_CASE("a changed parameter takes the defaults that follow from it along") {
  const Component train =
      PulseTrain{.n_pulses = 2, .pulse_duration = 1, .interpulse_interval = 2, .amplitude = 1};
  CHECK(train.with_parameter("n_pulses", 3.0).end_time() == 5);
  CHECK(train.with_parameter("frequency", 0.25).end_time() == 5);
  CHECK(train.with_parameter("duration", 2.5).with_parameter("n_pulses", 3.0).end_time() == 2.5);
}

TEST_CASE("a component that cannot exist says everything that is wrong") {
  try {
    const Component wrong =
        SquareWave{.duration = -1, .amplitude = 1, .frequency = 0, .duty_cycle = 2};
    FAIL("it was accepted");
  } catch (const ComponentError& error) {
    CHECK(error.problems().size() == 3);
  }
  CHECK_FAILS(ComponentError, "overlap",
              Component(PulseTrain{.n_pulses = 2, .pulse_duration = 3, .interpulse_interval = 2}));
  CHECK_FAILS(ComponentError, "finite", Component(Offset{.amplitude = formula::forever}));
  CHECK_FAILS(ComponentError, "opposite sign",
              Component(BiphasicPulse{.phase_duration = 1, .amplitude = 1, .second_amplitude = 1}));
  CHECK_FAILS(ComponentError, "pulse before",
              Component(PulseSeries{.times = {0, 1}, .durations = {2}, .amplitudes = {1}}));
  CHECK_FAILS(ComponentError, "time before",
              Component(Piecewise{.times = {1, 0}, .values = {0, 0}}));
  CHECK_FAILS(ComponentError, "volts",
              Component(Ramp{.duration = 1, .initial_amplitude = 1_mV, .final_amplitude = 1_pA}));
}

TEST_CASE("a stimulus orders, names and checks its components") {
  const Stimulus stimulus{Offset{.start_time = 2}, Offset{.name = "offset", .start_time = 2},
                          Offset{.name = "z", .amplitude = 1_pA}};
  std::string order;
  for (const auto& component : stimulus.components()) {
    order += component.name() + " ";
  }
  CHECK(order == "z offset offset_2 ");
  CHECK(stimulus.unit() == "amperes");
  CHECK_FAILS(CheckError, "volts", stimulus.for_series("volts", 1));
  CHECK_FAILS(ComponentError, "two components", Stimulus{Offset{.name = "a"}, Offset{.name = "a"}});
  CHECK_FAILS(ComponentError, "cannot be added",
              Stimulus{Offset{.amplitude = 1_pA}, Offset{.amplitude = 1_mV}});
}

TEST_CASE("a train's default duration is the number that one would type") {
  const Component train =
      PulseTrain{.n_pulses = 8, .pulse_duration = 2_ms, .frequency = 50_Hz, .amplitude = 1};
  CHECK(train.number("duration") == 0.142);
  CHECK(train.with_parameter("n_pulses", 9.0).number("duration") == 0.162);
}
