#include <cstdio>
#include <nwbstim/algebra.hpp>
#include <nwbstim/annotate.hpp>
#include <nwbstim/create.hpp>
#include <nwbstim/pulses.hpp>
#include <nwbstim/render.hpp>
#include <nwbstim/shapes.hpp>

using namespace nwbstim;
using namespace nwbstim::literals;

int main() {
  const Stimulus probe{
      SquarePulse{.name = "test", .start_time = 100_ms, .duration = 30_ms, .amplitude = -50_pA},
      PulseTrain{.name = "train",
                 .start_time = 2_s,
                 .n_pulses = 8,
                 .pulse_duration = 2_ms,
                 .frequency = 50_Hz,
                 .amplitude = 1.6_nA}};
  const Stimulus held = probe - 20_pA;

  const std::vector<double> samples = render(held, {.rate = 20_kHz, .n_samples = 60'000});
  std::printf("sample 2000 is %g A\n", samples[2000]);
  std::printf("the last pulse is at %g s\n", pulses(held).back().time);

  // This neither allocates nor locks, so a real-time loop may call it.
  const PreparedStimulus prepared(held);
  std::printf("at 2.001 s it is %g A\n", prepared.at(2.001));

  const Sweep sweep{
      .kind = SeriesKind::current_clamp, .stimulus = held, .rate = 20_kHz, .duration = 3_s};
  create_file({.sweeps = {sweep}}, "tour.nwb");
  strip("tour.nwb", {.output = "plain.nwb"});
  annotate("plain.nwb", {.sweeps = {sweep}}, {.output = "described.nwb"});

  const NwbFile file("described.nwb");
  for (const Series& series : file.series()) {
    const Fit fit = compare(*series.stimulus, file.trace(series));
    std::printf("%s has a train of %g Hz, and is %s\n", series.name.c_str(),
                series.stimulus->at("train").number("frequency"),
                std::string(to_string(fit.verdict)).c_str());
  }
}
