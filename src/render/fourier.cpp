// Long inverse Fourier transforms, from the short ones of Eigen. Its own long ones leave the
// processor's cache, spend most of their time on tables, and take quadratic time for a prime.
#include "render/fourier.hpp"

#include <algorithm>
#include <bit>
#include <numbers>
#include <span>
#include <unsupported/Eigen/FFT>

namespace nwbstim {
namespace {

using Complex = std::complex<double>;
using Complexes = std::vector<Complex>;

/// A transform costs in proportion to each prime factor of its length. Beyond this one, three
/// transforms of a power of two are quicker.
constexpr std::size_t largest_quick_factor = 61;
/// So many columns are gathered at once, so that each line of the cache is used in full.
constexpr std::size_t columns_at_once = 8;

/// exp(2πi j / n), as the product of two entries of short tables.
class UnitRoots {
 public:
  explicit UnitRoots(std::size_t n) : shift_(static_cast<unsigned>(std::bit_width(n) + 1) / 2) {
    const auto root = [&](std::size_t j) {
      return std::polar(1.0,
                        2 * std::numbers::pi * static_cast<double>(j) / static_cast<double>(n));
    };
    for (std::size_t j = 0; j < std::size_t{1} << shift_; ++j) {
      fine_.push_back(root(j));
      coarse_.push_back(root(j << shift_));
    }
  }

  /// `j` must be below `n`.
  Complex operator()(std::size_t j) const {
    return coarse_[j >> shift_] * fine_[j & (fine_.size() - 1)];
  }

 private:
  unsigned shift_;
  Complexes fine_;
  Complexes coarse_;
};

bool has_only_small_factors(std::size_t n) {
  for (std::size_t factor = 2; factor <= largest_quick_factor; ++factor) {
    while (n % factor == 0) {
      n /= factor;
    }
  }
  return n == 1;
}

/// Writes Σ in(m) exp(2πi m k / n) to out[k], by the four-step method: the values are a matrix,
/// whose columns are transformed, turned by a phase, and whose rows are then transformed. `in` is a
/// function, so that no second array of this length is needed.
template <class Input>
void transform_in_steps(const Input& in, std::span<Complex> out) {
  const std::size_t n = out.size();
  auto rows = static_cast<std::size_t>(std::sqrt(static_cast<double>(n)));
  while (n % rows != 0) {
    --rows;
  }
  const std::size_t columns = n / rows;
  Eigen::FFT<double> fft;
  fft.SetFlag(Eigen::FFT<double>::Unscaled);
  const auto transform = [&](Complex* to, const Complex* from, std::size_t length) {
    if (length == 1) {
      *to = *from;
    } else {
      fft.inv(to, from, static_cast<Eigen::Index>(length));
    }
  };
  const UnitRoots root(n);
  Complexes gathered(columns_at_once * columns);
  Complexes transformed(gathered.size());
  for (std::size_t first = 0; first < columns; first += columns_at_once) {
    const std::size_t count = std::min(columns_at_once, columns - first);
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t c = 0; c < count; ++c) {
        gathered[c * rows + row] = in(row * columns + first + c);
      }
    }
    for (std::size_t c = 0; c < count; ++c) {
      Complex* const column = &out[(first + c) * rows];
      transform(column, &gathered[c * rows], rows);
      for (std::size_t row = 0; row < rows; ++row) {
        column[row] *= root(row * (first + c));
      }
    }
  }
  for (std::size_t first = 0; first < rows; first += columns_at_once) {
    const std::size_t count = std::min(columns_at_once, rows - first);
    for (std::size_t column = 0; column < columns; ++column) {
      for (std::size_t r = 0; r < count; ++r) {
        gathered[r * columns + column] = out[column * rows + first + r];
      }
    }
    for (std::size_t r = 0; r < count; ++r) {
      transform(&transformed[r * columns], &gathered[r * columns], columns);
    }
    for (std::size_t column = 0; column < columns; ++column) {
      for (std::size_t r = 0; r < count; ++r) {
        out[column * rows + first + r] = transformed[r * columns + column];
      }
    }
  }
}

/// The same for any length, by Bluestein's method: m k = (m² + k² − (k − m)²) / 2 makes the sum a
/// convolution with a chirp, which may have any greater length.
template <class Input>
void transform_by_chirp(const Input& in, std::span<Complex> out) {
  const std::size_t n = out.size();
  const std::size_t padded = std::bit_ceil(2 * n - 1);
  const UnitRoots root(2 * n);
  const auto chirp = [&](std::size_t j) { return root(j * j % (2 * n)); };
  Complexes of_input(padded);
  transform_in_steps([&](std::size_t m) { return m < n ? in(m)*chirp(m) : Complex(); }, of_input);
  Complexes of_chirp(padded);
  transform_in_steps(
      [&](std::size_t j) {
        const std::size_t distance = std::min(j, padded - j);
        return distance < n ? std::conj(chirp(distance)) : Complex();
      },
      of_chirp);
  Complexes work(padded);  // a second transform gives the values in reverse order
  transform_in_steps([&](std::size_t j) { return of_input[j] * of_chirp[j]; }, work);
  for (std::size_t k = 0; k < n; ++k) {
    out[k] = work[(padded - k) % padded] * chirp(k) / static_cast<double>(padded);
  }
}

template <class Input>
void inverse_transform(const Input& in, std::span<Complex> out) {
  if (has_only_small_factors(out.size())) {
    transform_in_steps(in, out);
  } else {
    transform_by_chirp(in, out);
  }
}

}  // namespace

std::vector<double> sum_of_harmonics(const Complexes& c, std::size_t n) {
  std::vector<double> values(n);
  if (n % 2 != 0) {
    Complexes sums(n);
    inverse_transform([&](std::size_t m) { return m < c.size() ? c[m] : Complex(); }, sums);
    std::ranges::transform(sums, values.begin(), [](Complex sum) { return sum.real(); });
    return values;
  }
  // The even values are the real parts, and the odd ones the imaginary parts, of a transform of
  // half the length.
  const std::size_t half = n / 2;
  const UnitRoots root(n);
  const auto spectrum = [&](std::size_t m) {
    const std::size_t mirrored = m == 0 ? 0 : half - m;
    if (std::min(m, mirrored) >= c.size()) {
      return Complex();
    }
    const Complex own = m < c.size() ? c[m] / 2.0 : Complex();
    const Complex other = mirrored < c.size() ? std::conj(c[mirrored]) / 2.0 : Complex();
    const Complex odd = (m == 0 ? own + other : own - other) * root(m);
    return own + other + Complex(-odd.imag(), odd.real());
  };
  inverse_transform(spectrum, {reinterpret_cast<Complex*>(values.data()), half});
  return values;
}

}  // namespace nwbstim
