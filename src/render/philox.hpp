#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>

/// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011), one value at a time.
namespace nwbstim::philox {

inline constexpr std::array<std::uint64_t, 2> multiplier{0xD2511F53, 0xCD9E8D57};
inline constexpr std::array<std::uint32_t, 2> key_step{0x9E3779B9, 0xBB67AE85};
inline constexpr int rounds = 10;

inline std::array<std::uint32_t, 4> block(std::uint64_t seed, std::uint64_t j) {
  const auto low = [](std::uint64_t x) { return static_cast<std::uint32_t>(x); };
  std::array<std::uint32_t, 4> w{low(j), low(j >> 32), 0, 0};
  std::array<std::uint32_t, 2> key{low(seed), low(seed >> 32)};
  for (int round = 0; round < rounds; ++round) {
    const std::uint64_t p0 = multiplier[0] * w[0];
    const std::uint64_t p1 = multiplier[1] * w[2];
    w = {low(p1 >> 32) ^ w[1] ^ key[0], low(p1), low(p0 >> 32) ^ w[3] ^ key[1], low(p0)};
    key = {key[0] + key_step[0], key[1] + key_step[1]};
  }
  return w;
}

/// The uniform numbers u[k] in (0, 1), in order from `first` on.
class Uniforms {
 public:
  Uniforms(std::uint64_t seed, std::uint64_t first)
      : seed_(seed), k_(first), words_(block(seed, first / 4)) {}

  double next() {
    const double u = (words_[k_ % 4] + 0.5) * 0x1p-32;
    if (++k_ % 4 == 0) {
      words_ = block(seed_, k_ / 4);
    }
    return u;
  }

 private:
  std::uint64_t seed_;
  std::uint64_t k_;
  std::array<std::uint32_t, 4> words_;
};

/// The standard normal deviate z[k], by Box-Muller.
inline double deviate(std::uint64_t seed, std::uint64_t k) {
  const auto w = block(seed, k / 4);
  const auto u = [&](std::uint64_t m) { return (w[m] + 0.5) * 0x1p-32; };
  const double radius = std::sqrt(-2 * std::log(u(k & 2)));
  const double angle = 2 * std::numbers::pi * u((k & 2) + 1);
  return radius * (k % 2 == 0 ? std::cos(angle) : std::sin(angle));
}

}  // namespace nwbstim::philox
