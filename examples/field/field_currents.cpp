// Evaluates a stored electric field at each time step, as a simulator's mechanism would, and prints
// the current that it drives along dendritic segments of different direction, as CSV in SI.
//
//   nwbstim create examples/field.yaml -o field.nwb
//   field_currents field.nwb 25us
#include <algorithm>
#include <array>
#include <cstdio>
#include <numbers>
#include <nwbstim/nwb_file.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/render.hpp>

namespace {

using Vector = std::array<double, 3>;

/// One axis of the field. Its methods neither allocate nor lock, so they suit a time loop.
struct Axis {
  nwbstim::PreparedStimulus stimulus;
  double begin;  // in the session
  double end;

  [[nodiscard]] double at(double time) const {
    return time >= begin && time < end ? stimulus.at(time - begin) : 0;
  }
};

Axis read_axis(const nwbstim::NwbFile& file, const std::string& name) {
  const nwbstim::Series series = file.require_series({.pattern = name}).front();
  if (!series.stimulus) {
    throw nwbstim::CheckError(series.error.empty() ? name + " has no components" : series.error);
  }
  return {nwbstim::PreparedStimulus(series.stimulus->for_series("V/m", series.rate)),
          series.starting_time, series.starting_time + series.duration};
}

struct Segment {
  const char* name;
  Vector direction;          // of length 1, from its proximal to its distal end
  double radius = 1e-6;      // m
  double resistivity = 1.0;  // of the cytoplasm, Ω m

  /// I = (E · d) π r² / ρ. A simulator injects I at the distal end, and −I at the proximal one.
  [[nodiscard]] double current(const Vector& field) const {
    const double along =
        field[0] * direction[0] + field[1] * direction[1] + field[2] * direction[2];
    return along * std::numbers::pi * radius * radius / resistivity;
  }
};

constexpr std::array segments{Segment{"x", {1, 0, 0}}, Segment{"y", {0, 1, 0}},
                              Segment{"z", {0, 0, 1}},
                              Segment{"oblique", {2.0 / 3, -1.0 / 3, 2.0 / 3}}};

void print_currents(const nwbstim::NwbFile& file, double step) {
  const Axis x = read_axis(file, "Ex"), y = read_axis(file, "Ey"), z = read_axis(file, "Ez");
  const double begin = std::min({x.begin, y.begin, z.begin});
  const std::int64_t steps =
      nwbstim::edge_sample(std::max({x.end, y.end, z.end}) - begin, 1 / step);
  std::printf("time");
  for (const Segment& segment : segments) {
    std::printf(",%s", segment.name);
  }
  for (std::int64_t i = 0; i < steps; ++i) {
    const double time = begin + static_cast<double>(i) * step;
    const Vector field{x.at(time), y.at(time), z.at(time)};
    std::printf("\n%.12g", time);
    for (const Segment& segment : segments) {
      std::printf(",%.9g", segment.current(field));
    }
  }
  std::printf("\n");
}

}  // namespace

int main(int argc, char** argv) try {
  const double step = argc == 3 ? nwbstim::parse_quantity(argv[2], "seconds") : 0;
  if (!(step >= 1e-9)) {
    throw nwbstim::InputError("usage: field_currents FILE.nwb STEP, with a step of 1ns or more");
  }
  print_currents(nwbstim::NwbFile(argv[1]), step);
} catch (const nwbstim::Error& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
