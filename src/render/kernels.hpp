#pragma once

#include <cstdint>
#include <nwbstim/formula.hpp>

/// The inner loops, compiled for each instruction set and chosen at run time. A sample's value
/// depends on its number alone, never on where the run begins, so slices equal the whole.
namespace nwbstim::kernels {

/// `n` samples from sample `first`, which are added to `out` or else replace it.
struct Run {
  double* out;
  std::int64_t first;
  std::int64_t n;
  bool add;
};

/// Highway's name for the instruction set that runs.
const char* instruction_set();

void constant(Run run, double value);

/// `gain * values[j]`, for j from 0.
void scaled(Run run, const double* values, double gain);

/// `level + step * (i - anchor)`.
void line(Run run, std::int64_t anchor, double level, double step);

/// The oscillation, started at `start` seconds.
void oscillation(Run run, const formula::Oscillation& wave, double start, double rate);

/// `scale * z[i]`: here `run.first` numbers the deviates.
void noise(Run run, std::uint64_t seed, double scale);

}  // namespace nwbstim::kernels
