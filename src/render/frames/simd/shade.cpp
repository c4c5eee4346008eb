#include "render/frames/shade.hpp"

#include <algorithm>
#include <cstring>

#include "render/simd/targets.hpp"

// Highway includes this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/frames/simd/shade.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace nwbstim::frames::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, row_padding>;
using Words = hn::RebindToUnsigned<Floats>;

/// The steps from trough to crest are 0 to this.
constexpr float top_step = 255;

/// Words whose lowest byte is a channel's value, and whose two middle bytes are 0. Adding 2²³
/// rounds a float to a whole number, and leaves that in its lowest bits. No multiplication is fused
/// with an addition, so every CPU gives the same pixels.
HWY_INLINE hn::Vec<Words> channel_at(hn::Vec<Floats> step, float trough, float per_step) {
  const Floats d;
  const auto value = hn::Add(hn::Mul(step, hn::Set(d, per_step)), hn::Set(d, trough));
  return hn::BitCast(Words(), hn::Add(value, hn::Set(d, 0x1p23F)));
}

/// Drops the fourth byte of each word: first within each group of four words, and then the word
/// that this frees in each group. The last quarter of the result means nothing.
HWY_INLINE hn::Vec<Words> without_fourth_bytes(hn::Vec<Words> words) {
#if HWY_TARGET == HWY_SCALAR
  return words;
#else
  using Bytes = hn::Repartition<std::uint8_t, Words>;
  alignas(16) static constexpr std::array<std::uint8_t, 16> kept_bytes{0, 1, 2,  4,  5,  6,
                                                                       8, 9, 10, 12, 13, 14};
  static constexpr std::array<std::uint32_t, row_padding> kept_words{0, 1, 2,  4,  5,  6,
                                                                     8, 9, 10, 12, 13, 14};
  const auto groups =
      hn::TableLookupBytes(hn::BitCast(Bytes(), words), hn::LoadDup128(Bytes(), kept_bytes.data()));
  const auto order = hn::And(hn::LoadU(Words(), kept_words.data()),
                             hn::Set(Words(), static_cast<std::uint32_t>(hn::Lanes(Words()) - 1)));
  return hn::TableLookupLanes(hn::BitCast(Words(), groups), hn::IndicesFromVec(Words(), order));
#endif
}

void shade(const WaveRow& wave, const Shades& shades, std::size_t n, std::uint8_t* rgb) {
  const Floats d;
  const std::size_t lanes = hn::Lanes(d);
  const float* const first = wave.first;
  const float* const second = wave.second;
  const auto first_gain = hn::Set(d, wave.first_weight * top_step / 2);
  const auto second_gain = hn::Set(d, wave.second_weight * top_step / 2);
  const std::array<float, 3> trough = shades.trough;
  const std::array<float, 3> per_step{(shades.crest[0] - trough[0]) / top_step,
                                      (shades.crest[1] - trough[1]) / top_step,
                                      (shades.crest[2] - trough[2]) / top_step};
  for (std::size_t i = 0; i < n; i += lanes) {
    const auto sum = hn::Add(hn::Mul(hn::LoadU(d, first + i), first_gain),
                             hn::Mul(hn::LoadU(d, second + i), second_gain));
    const auto step = hn::Round(hn::Add(sum, hn::Set(d, top_step / 2)));
    const auto red = channel_at(step, trough[0], per_step[0]);
    const auto green = hn::ShiftLeft<8>(channel_at(step, trough[1], per_step[1]));
    const auto blue = hn::ShiftLeft<16>(channel_at(step, trough[2], per_step[2]));
    const auto pixels = without_fourth_bytes(hn::Or(red, hn::Or(green, blue)));
    std::array<std::uint32_t, row_padding> stored;
    hn::StoreU(pixels, Words(), stored.data());
    // The next pixels overwrite the last quarter. At the end of the row there is no room for it.
    if (3 * i + 4 * lanes <= 3 * n) {
      std::memcpy(rgb + 3 * i, stored.data(), 4 * lanes);
    } else {
      std::memcpy(rgb + 3 * i, stored.data(), 3 * std::min(lanes, n - i));
    }
  }
}

}  // namespace nwbstim::frames::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nwbstim::frames {

HWY_EXPORT(shade);

void shade_row(const WaveRow& wave, const Shades& shades, std::size_t n, std::uint8_t* rgb) {
  HWY_DYNAMIC_DISPATCH(shade)(wave, shades, n, rgb);
}

}  // namespace nwbstim::frames
#endif
