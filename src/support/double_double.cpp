#include "support/double_double.hpp"

#include <array>
#include <cmath>

namespace nwbstim {
namespace {

constexpr DoubleDouble log_of_two{0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56};

/// So fine a table leaves an argument under 0.003. From the cube on, its powers need only doubles.
constexpr int steps_per_octave = 128;
constexpr DoubleDouble log_of_step = log_of_two / steps_per_octave;

/// 2^(j / steps_per_octave).
constexpr auto powers_of_step = [] {
  constexpr int taylor_terms = 12;  // the next one is under 1e-39
  DoubleDouble step = 1;
  for (int k = taylor_terms; k > 0; --k) {
    step = 1 + step * log_of_step / k;
  }
  std::array<DoubleDouble, steps_per_octave> powers{1};
  for (std::size_t j = 1; j < powers.size(); ++j) {
    powers[j] = powers[j - 1] * step;
  }
  return powers;
}();

}  // namespace

DoubleDouble exp_minus_one(DoubleDouble x) {
  constexpr double normal_range = 708;  // beyond it, exp(x) nears the ends of a double's range
  if (!(std::abs(x.high) < normal_range)) {
    return std::expm1(x.high);
  }
  const int steps = static_cast<int>(x.high * (1 / log_of_step.high) + std::copysign(0.5, x.high));
  const DoubleDouble rest = x - steps * log_of_step;
  const double r = rest.high;
  const DoubleDouble square = DoubleDouble::product(r, r);
  const double higher_terms =
      r * square.high * (1. / 6 + r * (1. / 24 + r * (1. / 120 + r * (1. / 720 + r / 5040))));
  const DoubleDouble of_rest =
      rest + DoubleDouble(square.high / 2, square.low / 2 + r * rest.low + higher_terms);

  const int place = steps & (steps_per_octave - 1);
  const double octaves = std::ldexp(1.0, (steps - place) / steps_per_octave);
  const DoubleDouble within = powers_of_step[static_cast<std::size_t>(place)];
  const DoubleDouble of_steps{octaves * within.high, octaves * within.low};
  return (of_steps - 1) + of_steps * of_rest;
}

DoubleDouble logarithm(double x) {
  int octaves = 0;
  const double fraction = std::frexp(x, &octaves);
  // One step of Newton's method doubles the digits of the guess.
  const double guess = std::log(fraction);
  return octaves * log_of_two + (guess + (fraction * (exp_minus_one(-guess) + 1) - 1));
}

}  // namespace nwbstim
