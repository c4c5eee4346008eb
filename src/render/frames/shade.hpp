#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

/// The inner loop of all patterns that are a wave between two colours.
namespace nwbstim::frames {

/// The rows of a wave need room for this many values after their last, since whole vectors are
/// read.
inline constexpr std::size_t row_padding = 16;

/// A row of a wave, from -1 to 1, as a weighted sum of two rows. With sines and cosines of the
/// columns' phases, that is any row of a sine grating: sin(a + b) = sin a cos b + cos a sin b.
struct WaveRow {
  const float* first;
  float first_weight = 1;
  const float* second = first;
  float second_weight = 0;
};

/// Red, green and blue, from 0 to 255, where the wave is 1 and where it is -1.
struct Shades {
  std::array<float, 3> crest;
  std::array<float, 3> trough;
};

/// Writes the red, green and blue of `n` pixels. There are 256 steps from trough to crest, which is
/// all that a screen has, and as many as a GIF holds.
void shade_row(const WaveRow& wave, const Shades& shades, std::size_t n, std::uint8_t* rgb);

}  // namespace nwbstim::frames
