#include "plot/outline.hpp"

#include <algorithm>
#include <nwbstim/render.hpp>
#include <nwbstim/shapes.hpp>

#include "plot/axis.hpp"
#include "support/catch.hpp"

using namespace nwbstim;
using namespace nwbstim::plot;

namespace {

std::vector<double> noise_samples(std::int64_t n) {
  return render(WhiteNoise{.duration = 1e6, .amplitude = 1, .random_seed = 7}, {1000, n});
}

std::vector<std::string> labels_of(const Axis& axis) {
  std::vector<std::string> labels(axis.ticks.size());
  std::ranges::transform(axis.ticks, labels.begin(), &Axis::Tick::label);
  return labels;
}

}  // namespace

TEST_CASE("a brief pulse in a long sweep keeps its true edges") {
  const SquarePulse pulse{.start_time = 31.5, .duration = 0.002, .amplitude = 3};
  const Trace trace = make_trace(render(pulse, {5000, 300'000}), 5000.0);
  const std::vector<Point> corners{{0, 0}, {31.5, 0}, {31.5, 3}, {31.502, 3}, {31.502, 0}, {60, 0}};
  for (const OutlineOptions& options : {OutlineOptions{}, {.begin = 31.5, .end = 31.502}}) {
    const auto points = outline_of(trace, options).points;
    CHECK(points.size() <= 12);
    for (const Point& corner : corners) {
      CHECK(std::ranges::count(points, corner) == 1);
    }
  }
}

TEST_CASE("noise is thinned, and keeps the extremes of every stretch") {
  const std::vector<double> samples = noise_samples(100'000);
  const auto points = outline_of(make_trace(samples, 1000.0), {.stretches = 100}).points;
  CHECK(points.size() <= 220);
  CHECK(std::ranges::is_sorted(points, {}, &Point::time));
  for (auto stretch = samples.begin(); stretch != samples.end(); stretch += 1000) {
    const auto [low, high] = std::minmax_element(stretch, stretch + 1000);
    CHECK(std::ranges::count(points, *low, &Point::value) > 0);
    CHECK(std::ranges::count(points, *high, &Point::value) > 0);
  }
}

TEST_CASE("a burst of noise is flat up to its edges") {
  const WhiteNoise burst{.start_time = 40, .duration = 20, .amplitude = 1, .random_seed = 7};
  const Trace trace = as_trace(burst, {1000, 100'000});
  const auto points = outline_of(trace, {.stretches = 100, .begin = 40, .end = 60}).points;
  CHECK(points.at(1) == Point{39.998, 0});
  CHECK(points.at(points.size() - 2) == Point{60.001, 0});
}

TEST_CASE("an outline follows timestamps, holds each sample, and breaks at NaN") {
  const Trace trace = make_trace({1, 2, NAN, NAN, 4, 4, HUGE_VAL}, {10, 10.5, 11, 12, 14, 18, 19});
  const Outline outline = outline_of(trace, {});
  std::vector<Point> points = outline.points;
  for (Point& point : points) {
    point.value = std::isnan(point.value) ? -1 : point.value;
  }
  const std::vector<Point> expected{{0, 1}, {0.5, 1}, {0.5, 2}, {1, 2}, {1, -1},
                                    {4, 4}, {8, 4},   {9, 4},   {9, -1}};
  CHECK(points == expected);
  CHECK((outline.range.low == 1 && outline.range.high == 4));
  CHECK(outline_of(make_trace({NAN, NAN}, 1.0), {}).points.empty());
}

TEST_CASE("axes have round ticks in a prefixed unit") {
  using Labels = std::vector<std::string>;
  const Axis current = value_axis({-20e-12, 100e-12}, "amperes", 4, 100, 0);
  CHECK(current.unit.symbol == "pA");
  CHECK(labels_of(current) == Labels{"0", "50", "100"});
  CHECK(current(100e-12) == Approx(0).margin(1e-12));
  CHECK(labels_of(value_axis({-0.08, -0.08}, "volts", 0, 1, 0)) == Labels{"−80", "0"});
  CHECK(labels_of(value_axis({0, 0}, "volts", 4, 1, 0)) == Labels{"0"});
  CHECK(value_axis({0, 2500}, "V/m", 4, 1, 0).unit.symbol == "kV/m");
  CHECK(value_axis({0, 2500}, "lux", 4, 1, 0).unit.symbol == "lux");
  CHECK(time_axis(0.3, 0, 1).unit.symbol == "ms");
  CHECK(time_axis(0.3, 0, 1).ticks.back().label == "300");
}
