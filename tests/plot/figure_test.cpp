#include <algorithm>
#include <nwbstim/plot.hpp>
#include <nwbstim/render.hpp>
#include <nwbstim/shapes.hpp>

#include "plot/sheet.hpp"
#include "support/catch.hpp"

using namespace nwbstim;
using namespace nwbstim::literals;

namespace {

PlotSweep sweep_with(Stimulus stimulus, std::string protocol = "steps") {
  return {.name = "sweep",
          .protocol = std::move(protocol),
          .unit = "amperes",
          .rate = 1000,
          .n_samples = 1000,
          .stimulus = std::move(stimulus)};
}

Component step_of(double amplitude, double start = 0.1) {
  return SquarePulse{.start_time = start, .duration = 2_ms, .amplitude = amplitude};
}

bool says(const std::string& picture, std::string_view words) {
  return picture.find(words) != std::string::npos;
}

}  // namespace

TEST_CASE("a child's lane shows it wherever its parents play it, in its own unit") {
  const Product burst{
      .name = "burst",
      .start_time = 50_ms,
      .components = {SquarePulse{.name = "carrier", .duration = 10_ms, .amplitude = 1_nA},
                     SquarePulse{.name = "gate", .duration = 5_ms, .amplitude = 0.5}}};
  const Repeat repeat{.start_time = 100_ms, .count = 3, .interval = 200_ms, .components = {burst}};
  const auto sheet = plot::sheet_of({}, sweep_with(repeat), {.depth = 2, .stretches = 100});
  REQUIRE(sheet.lanes.size() == 5);
  const plot::Lane& gate = sheet.lanes.back();
  CHECK((gate.label == "gate" && gate.depth == 2 && gate.unit == "none"));
  for (const double onset : {0.15, 0.35, 0.55}) {
    CHECK(std::ranges::count(gate.outline.points, plot::Point{onset, 0.5}) == 1);
  }
}

TEST_CASE("hundreds of components share a lane for each type") {
  std::vector<Component> components{Offset{.name = "holding", .amplitude = -5_pA}};
  for (int i = 0; i < 300; ++i) {
    components.push_back(step_of(1e-12 * (i + 1), 0.003 * i));
  }
  const std::string svg = to_svg({.sweeps = {sweep_with(Stimulus(components))}});
  CHECK(says(svg, "300 components: amplitude 1 pA to 300 pA"));
  CHECK(says(svg, ">holding<"));
  CHECK(svg.size() < 60'000);
}

TEST_CASE("families go by protocol, unit and length") {
  std::vector sweeps(6, sweep_with(step_of(1)));
  sweeps[1].protocol = "ramps";
  sweeps[2].unit = "volts";
  sweeps[3].n_samples = 60'000;
  sweeps[4].n_samples = 1200;
  CHECK(plot::families_of(sweeps) ==
        std::vector<std::vector<std::size_t>>{{0, 4, 5}, {1}, {2}, {3}});
}

TEST_CASE("a large family is thinned, but not of its mismatches") {
  Plot family;
  for (int i = 0; i < 60; ++i) {
    family.sweeps.push_back(sweep_with(step_of(1e-12 * (i + 1))));
    family.sweeps.back().recorded = [i] {
      return make_trace(render(step_of(1e-12 * (i + 1), i == 1 ? 0.2 : 0.1), {1000, 1000}), 1000.0);
    };
  }
  const std::string svg = to_svg(family);
  CHECK(says(svg, "25 of 60 sweeps"));
  CHECK(says(svg, "59 exact, 1 mismatch"));
}

TEST_CASE("what cannot be drawn is said, and the rest is drawn") {
  const auto type =
      std::make_shared<const ComponentType>(ComponentType{"future", "FutureComponent"});
  std::vector<std::string> warnings;
  Plot both{
      .sweeps = {sweep_with({step_of(1e-9), Component({type, "novel"})}), sweep_with({}, "lost")},
      .warn = [&](const std::string& warning) { warnings.push_back(warning); }};
  both.sweeps[1].recorded = []() -> Trace { throw InputError("a chunk is damaged"); };
  const std::string svg = to_svg(both);
  CHECK(says(svg, "Not drawn: &quot;novel&quot; cannot be rendered"));
  CHECK(says(svg, "knows<"));
  CHECK(says(svg, "amplitude 1 nA"));
  CHECK(says(svg, "The samples cannot be read: a chunk is damaged"));
  CHECK(warnings.size() == 2);
}

TEST_CASE("a name that reads like the path of a nested component keeps its own lane") {
  const Component nested = Sum{.name = "a", .components = {step_of(1e-12).with_name("b")}};
  const Stimulus both(std::vector{nested, step_of(2e-12, 0.5).with_name("a/b")});
  const std::string figure = to_svg({.sweeps = {sweep_with(both)}});
  CHECK((says(figure, "<title>b</title>") && says(figure, "<title>a/b</title>")));
}
