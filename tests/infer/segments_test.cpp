// The segmentation of a measured trace and the placing of its edges. Values are in σ.
#include "infer/measured/edges.hpp"
#include "support/catch.hpp"
#include "support/traces.hpp"

namespace {

nwbstim::inference::Segments segments_of(std::vector<double> values) {
  nwbstim::comparison::add(values, traces::unit_noise(values.size()));
  return nwbstim::inference::find_segments(nwbstim::comparison::measure(values, traces::interval));
}

}  // namespace

TEST_CASE("a ramp is one segment, and begins at its corner") {
  std::vector<double> values(9000);
  for (std::size_t i = 2000; i < 7000; ++i) {
    values[i] = 0.04 * static_cast<double>(i - 2000);
  }
  const auto segments = segments_of(values);
  REQUIRE(segments.size() == 3);
  CHECK((!segments[0].sloped && segments[1].sloped && !segments[2].sloped));
  CHECK(segments[1].fit.slope() == Approx(0.04).epsilon(0.002));
  CHECK(static_cast<double>(segments[1].begin) == Approx(2000).margin(5));
  CHECK(segments[1].end == 7000);
}

TEST_CASE("a slow edge is no segment, and lies near its half height") {
  for (const double time_constant : {2.0, 10.0, 50.0}) {
    const auto segments = segments_of(traces::slow_step(12'000, 3000, 9000, 400, time_constant));
    REQUIRE(segments.size() == 3);
    CHECK(static_cast<double>(segments[1].begin) ==
          Approx(3000 + std::log(2) * time_constant).margin(1 + 0.25 * time_constant));
    CHECK(segments[1].at(5000) == Approx(400).margin(0.1));
  }
}

TEST_CASE("a boundary goes where the samples change sides") {
  const std::vector<double> values{0, 1, 0, 6, 0, 9, 10, 11, 10};
  const nwbstim::inference::Segment low{{0, 2}, false, {.n = 2, .mean_y = 0}};
  const nwbstim::inference::Segment high{{7, 9}, false, {.n = 2, .mean_y = 10}};
  CHECK(nwbstim::inference::best_boundary(values, low, high, {1, 8}) == 5);
}
