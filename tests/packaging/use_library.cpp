// What a separate project does with the library: it stores a stimulus, and reads it back.
#include <cstdio>
#include <nwbstim/create.hpp>
#include <nwbstim/nwb_file.hpp>
#include <nwbstim/render.hpp>

int main() {
  create_file(nwbstim::parse_protocol("{clamp: current, rate: 1 kHz, duration: 1 s, components: "
                                      "[{type: ramp, duration: 1 s, slope: 100 pA/s}]}"),
              "ramp.nwb");
  const nwbstim::Stimulus stimulus = *nwbstim::NwbFile("ramp.nwb").series().front().stimulus;
  std::printf("%g\n", value_at(stimulus, 0.25));
}
