#include "render/kernels.hpp"

#include <algorithm>
#include <array>

#include "render/phase.hpp"
#include "render/philox.hpp"
#include "render/simd/targets.hpp"

// Highway includes this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/simd/kernels.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace nwbstim::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr std::int64_t max_lanes = 8;
using Doubles = hn::CappedTag<double, max_lanes>;
using Words = hn::RebindToUnsigned<Doubles>;
using Vector = hn::Vec<Doubles>;
using WordVector = hn::Vec<Words>;
constexpr Doubles d;
constexpr Words du;

/// Oscillations start afresh from an exact phase at each multiple of this sample number.
constexpr std::int64_t block = 1024;

/// A value for each place in a block. It is aligned as the run's samples are, since a load that
/// straddles two cache lines costs double.
class Table {
 public:
  explicit Table(const Run& run)
      : skew_((reinterpret_cast<std::uintptr_t>(run.out) / sizeof(double) -
               static_cast<std::uintptr_t>(run.first)) %
              max_lanes) {}
  double* data() { return values_.data() + skew_; }

 private:
  alignas(max_lanes * sizeof(double)) std::array<double, block + 2 * max_lanes> values_;
  std::size_t skew_;
};

HWY_INLINE std::int64_t lanes() { return static_cast<std::int64_t>(hn::Lanes(d)); }
HWY_INLINE Vector all(double value) { return hn::Set(d, value); }
HWY_INLINE Vector counting(std::int64_t from) {
  static constexpr std::array<double, max_lanes> steps{0, 1, 2, 3, 4, 5, 6, 7};
  return hn::Add(hn::LoadU(d, steps.data()), all(static_cast<double>(from)));
}

/// Puts `values(j)` at `run.out + j`. The ragged ends go through the same vector code as the rest.
/// Adding to zero where nothing is added keeps -0.0 out, so both ways give the same bits.
template <class Values>
HWY_INLINE void emit(const Run& run, const Values values) {
  const auto few = [&](std::int64_t from, std::int64_t to) HWY_ATTR {
    std::array<double, max_lanes> rest{};
    hn::StoreU(values(from), d, rest.data());
    for (std::int64_t j = from; j < to; ++j) {
      run.out[j] = (run.add ? run.out[j] : 0.0) + rest[static_cast<std::size_t>(j - from)];
    }
  };
  // A store that straddles two cache lines costs double.
  const auto past_boundary =
      static_cast<std::int64_t>(reinterpret_cast<std::uintptr_t>(run.out) / sizeof(double)) %
      lanes();
  std::int64_t j = std::min(run.n, (lanes() - past_boundary) % lanes());
  if (j > 0) {
    few(0, j);
  }
  double* const out = run.out;
  const std::int64_t last = run.n - lanes();
  if (run.add) {
    for (; j <= last; j += lanes()) {
      hn::StoreU(hn::Add(hn::LoadU(d, out + j), values(j)), d, out + j);
    }
  } else {
    for (; j <= last; j += lanes()) {
      hn::StoreU(hn::Add(hn::Zero(d), values(j)), d, out + j);
    }
  }
  if (j < run.n) {
    few(j, run.n);
  }
}

/// Taylor coefficients of sin(2π x). Ten reach 3e-16 within a quarter of a cycle.
constexpr auto sine_series = [] {
  std::array<double, 10> series{};
  DoubleDouble term = radians_per_cycle;
  for (std::size_t k = 0; k < series.size(); ++k) {
    series[k] = term.high;
    term = -term * radians_per_cycle * radians_per_cycle /
           static_cast<double>((2 * k + 2) * (2 * k + 3));
  }
  return series;
}();

HWY_INLINE Vector sine_of_cycles(Vector cycles) {
  const Vector within_half = hn::Sub(cycles, hn::Round(cycles));
  const Vector size = hn::Abs(within_half);
  const Vector x = hn::CopySignToAbs(hn::Min(size, hn::Sub(all(0.5), size)), within_half);
  const Vector square = hn::Mul(x, x);
  Vector sum = all(sine_series.back());
#pragma GCC unroll 9
  for (std::size_t k = 2; k <= sine_series.size(); ++k) {
    sum = hn::MulAdd(sum, square, all(sine_series[sine_series.size() - k]));
  }
  return hn::Mul(sum, x);
}

HWY_INLINE Vector cosine_of_cycles(Vector cycles) {
  return sine_of_cycles(hn::Add(cycles, all(0.25)));
}

/// The places within a block that a run touches, and so the part of a table that it needs.
std::pair<std::int64_t, std::int64_t> places(const Run& run, std::int64_t size) {
  const std::int64_t first = ((run.first % size) + size) % size;
  return first + run.n <= size ? std::pair{first, first + run.n} : std::pair{std::int64_t{0}, size};
}

/// Fills the table for the run's places. What a last vector reads beyond them is zero.
template <class Values>
HWY_INLINE void tabulate(Table& table, const Run& run, std::int64_t size, const Values& values) {
  const auto [from, to] = places(run, size);
  for (std::int64_t j = from; j < to; j += lanes()) {
    hn::StoreU(values(counting(j)), d, table.data() + j);
  }
  std::fill_n(table.data() + to, max_lanes, 0.0);
}

/// Calls `part(run, place, tau)` for each block: its part of the run, that part's place in the
/// block, and the time of the block's first sample.
template <class Part>
HWY_INLINE void for_each_block(const Run& run, std::int64_t size, double start, double rate,
                               const Part& part) {
  const DoubleDouble period = DoubleDouble(1) / rate;
  for (std::int64_t i = run.first, end = run.first + run.n; i < end;) {
    const std::int64_t place = ((i % size) + size) % size;
    const std::int64_t n = std::min(size - place, end - i);
    part(Run{run.out + (i - run.first), i, n, run.add}, place,
         static_cast<double>(i - place) * period - start);
    i += n;
  }
}

/// sin(a + b) = sin a cos b + cos a sin b, with `a` exact for each block and `b` from a table.
void sine(const Run& run, const formula::Oscillation& wave, double start, double rate) {
  const double per_sample = std::remainder(wave.frequency, rate) / rate;
  Table sines(run);
  Table cosines(run);
  tabulate(sines, run, block,
           [&](Vector j) HWY_ATTR { return sine_of_cycles(hn::Mul(j, all(per_sample))); });
  tabulate(cosines, run, block,
           [&](Vector j) HWY_ATTR { return cosine_of_cycles(hn::Mul(j, all(per_sample))); });
  const Phase phase(wave);
  for_each_block(
      run, block, start, rate, [&](const Run& part, std::int64_t place, DoubleDouble tau) HWY_ATTR {
        const Vector anchor = all(phase.at(tau));
        const Vector s = hn::Mul(all(wave.amplitude), sine_of_cycles(anchor));
        const Vector c = hn::Mul(all(wave.amplitude), cosine_of_cycles(anchor));
        const double* const cosine_at = cosines.data() + place;
        const double* const sine_at = sines.data() + place;
        emit(part, [=](std::int64_t j) HWY_ATTR {
          return hn::MulAdd(s, hn::LoadU(d, cosine_at + j), hn::Mul(c, hn::LoadU(d, sine_at + j)));
        });
      });
}

/// The phase j samples into a block is `anchor + frequency * elapsed[j] + bend * elapsed[j]²`,
/// where `elapsed` is time, stretched as an exponential chirp stretches it.
void chirp(const Run& run, const formula::Oscillation& wave, double start, double rate) {
  const auto growth = static_cast<double>(wave.growth);
  // A block's anchor may lie before the chirp. Blocks are kept so short that the frequency there is
  // near that of the samples, or the phases would cancel to noise.
  std::int64_t size = block;
  while (size > 1 && (std::abs(growth) * static_cast<double>(size) > rate ||
                      std::abs(wave.dfdt) * static_cast<double>(size * size) > 1e4 * rate * rate)) {
    size /= 2;
  }
  Table elapsed(run);
  tabulate(elapsed, run, size, [&](Vector j) HWY_ATTR {
    const Vector time = hn::Div(j, all(rate));
    return growth == 0 ? time : hn::Div(hn::Expm1(d, hn::Mul(time, all(growth))), all(growth));
  });
  const Phase phase(wave);
  for_each_block(
      run, size, start, rate, [&](const Run& part, std::int64_t place, DoubleDouble tau) HWY_ATTR {
        const Vector anchor = all(phase.at(tau));
        const Vector frequency = all(frequency_at(wave, tau.high));
        const Vector bend = all(wave.dfdt / 2);
        const Vector amplitude = all(wave.amplitude);
        emit(part, [&](std::int64_t j) HWY_ATTR {
          const Vector time = hn::LoadU(d, elapsed.data() + place + j);
          return hn::Mul(amplitude, sine_of_cycles(hn::MulAdd(hn::MulAdd(bend, time, frequency),
                                                              time, anchor)));
        });
      });
}

/// The 64-bit product of the low words of each lane. High words may hold anything.
HWY_INLINE WordVector wide_product(WordVector a, std::uint64_t b) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(du, (hn::GetLane(a) & 0xFFFFFFFF) * b);
#else
  const hn::Repartition<std::uint32_t, Words> halves;
  return hn::MulEven(hn::BitCast(halves, a), hn::BitCast(halves, hn::Set(du, b)));
#endif
}

/// (w + 0.5) / 2³², by placing the word in the mantissa of 2²⁰.
HWY_INLINE Vector uniform(WordVector w) {
  const WordVector bits = hn::Or(hn::And(w, hn::Set(du, 0xFFFFFFFF)), hn::BitCast(du, all(0x1p20)));
  return hn::Sub(hn::BitCast(d, bits), all(0x1p20 - 0x1p-33));
}

/// The four uniform numbers of one Philox block in each lane.
HWY_INLINE void draw(std::uint64_t seed, std::int64_t first_block, Vector& u0, Vector& u1,
                     Vector& u2, Vector& u3) {
  WordVector w0 = hn::Add(hn::Iota(du, 0), hn::Set(du, static_cast<std::uint64_t>(first_block)));
  WordVector w1 = hn::ShiftRight<32>(w0);
  WordVector w2 = hn::Zero(du);
  WordVector w3 = hn::Zero(du);
#pragma GCC unroll 10
  for (std::uint64_t round = 0; round < philox::rounds; ++round) {
    const WordVector p0 = wide_product(w0, philox::multiplier[0]);
    const WordVector p1 = wide_product(w2, philox::multiplier[1]);
    w0 = hn::Xor(hn::ShiftRight<32>(p1),
                 hn::Xor(w1, hn::Set(du, seed + round * philox::key_step[0])));
    w2 = hn::Xor(hn::ShiftRight<32>(p0),
                 hn::Xor(w3, hn::Set(du, (seed >> 32) + round * philox::key_step[1])));
    w1 = p1;
    w3 = p0;
  }
  u0 = uniform(w0);
  u1 = uniform(w1);
  u2 = uniform(w2);
  u3 = uniform(w3);
}

HWY_INLINE Vector radius(Vector u) { return hn::Sqrt(hn::Mul(all(-2), hn::Log(d, u))); }

/// `scale` times the four deviates of each Philox block from `first_block` on, `n_blocks` rounded
/// up to lanes. Each round works on three groups of blocks at three stages, which do not wait for
/// each other, so the multipliers and the divider are all kept busy.
void deviates(std::uint64_t seed, std::int64_t first_block, std::int64_t n_blocks, double scale,
              double* out) {
  Vector u0, u1, u2, u3;
  draw(seed, first_block, u0, u1, u2, u3);
  Vector r0 = radius(u0), a0 = u1, r1 = radius(u2), a1 = u3;
  draw(seed, first_block + lanes(), u0, u1, u2, u3);
  const auto times = [&](Vector r, Vector direction) HWY_ATTR {
    return hn::Add(hn::Zero(d), hn::Mul(all(scale), hn::Mul(r, direction)));
  };
  for (std::int64_t b = 0; b < n_blocks; b += lanes()) {
    const Vector next_r0 = radius(u0);
    const Vector z0 = times(r0, cosine_of_cycles(a0));
    const Vector z1 = times(r0, sine_of_cycles(a0));
    const Vector next_r1 = radius(u2);
    hn::StoreInterleaved4(z0, z1, times(r1, cosine_of_cycles(a1)), times(r1, sine_of_cycles(a1)), d,
                          out + 4 * b);
    r0 = next_r0;
    a0 = u1;
    r1 = next_r1;
    a1 = u3;
    draw(seed, first_block + b + 2 * lanes(), u0, u1, u2, u3);
  }
}

}  // namespace

const char* instruction_set() { return hwy::TargetName(HWY_TARGET); }

void constant(Run run, double value) {
  emit(run, [value](std::int64_t) HWY_ATTR { return all(value); });
}

void scaled(Run run, const double* values, double gain) {
  // `values` ends with the run, so no whole vector may be read at its end.
  const std::int64_t whole = run.n - run.n % lanes();
  for (std::int64_t j = 0; j < whole; j += lanes()) {
    const Vector before = run.add ? hn::LoadU(d, run.out + j) : hn::Zero(d);
    hn::StoreU(hn::Add(before, hn::Mul(all(gain), hn::LoadU(d, values + j))), d, run.out + j);
  }
  for (std::int64_t j = whole; j < run.n; ++j) {
    run.out[j] = (run.add ? run.out[j] : 0.0) + gain * values[j];
  }
}

void line(Run run, std::int64_t anchor, double level, double step) {
  const std::int64_t offset = run.first - anchor;
  emit(run, [=](std::int64_t j)
                HWY_ATTR { return hn::MulAdd(counting(offset + j), all(step), all(level)); });
}

void oscillation(Run run, const formula::Oscillation& wave, double start, double rate) {
  if (wave.dfdt == 0 && wave.growth == 0) {
    sine(run, wave, start, rate);
  } else {
    chirp(run, wave, start, rate);
  }
}

void noise(Run run, std::uint64_t seed, double scale) {
  HWY_ALIGN std::array<double, block + 4 * max_lanes> z;
  for (std::int64_t k = run.first, end = run.first + run.n; k < end;) {
    double* const out = run.out + (k - run.first);
    const std::int64_t skipped = k % 4;
    std::int64_t n = (end - k) - (end - k) % (4 * lanes());
    if (!run.add && skipped == 0 && n > 0) {
      deviates(seed, k / 4, n / 4, scale, out);
    } else {
      n = std::min(block - skipped, end - k);
      deviates(seed, k / 4, (skipped + n + 3) / 4, scale, z.data());
      scaled({out, k, n, run.add}, z.data() + skipped, 1);
    }
    k += n;
  }
}

}  // namespace nwbstim::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nwbstim::kernels {

HWY_EXPORT(instruction_set);
HWY_EXPORT(constant);
HWY_EXPORT(scaled);
HWY_EXPORT(line);
HWY_EXPORT(oscillation);
HWY_EXPORT(noise);

const char* instruction_set() { return HWY_DYNAMIC_DISPATCH(instruction_set)(); }

void constant(Run run, double value) { HWY_DYNAMIC_DISPATCH(constant)(run, value); }

void scaled(Run run, const double* values, double gain) {
  HWY_DYNAMIC_DISPATCH(scaled)(run, values, gain);
}

void line(Run run, std::int64_t anchor, double level, double step) {
  HWY_DYNAMIC_DISPATCH(line)(run, anchor, level, step);
}

void oscillation(Run run, const formula::Oscillation& wave, double start, double rate) {
  HWY_DYNAMIC_DISPATCH(oscillation)(run, wave, start, rate);
}

void noise(Run run, std::uint64_t seed, double scale) {
  HWY_DYNAMIC_DISPATCH(noise)(run, seed, scale);
}

}  // namespace nwbstim::kernels
#endif
