#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

namespace nwbstim::comparison {

inline double square(double x) { return x * x; }

/// The value below which this share of the values lie; 0 if there are none. It reorders them.
double quantile(std::span<double> values, double share);
inline double median(std::span<double> values) { return quantile(values, 0.5); }

/// The first sample after `begin` that has another value, or one past the last.
std::size_t end_of_run(std::span<const double> values, std::size_t begin);

/// The standard deviation of normal values, from their median absolute deviation. It replaces
/// them by their absolute deviations.
double robust_deviation(std::span<double> values);

inline double mean_square(std::span<const double> values) {
  return std::transform_reduce(values.begin(), values.end(), values.begin(), 0.0) /
         static_cast<double>(values.size());
}

/// Subtracts `other` from the values. An empty one counts as zeros.
inline void subtract(std::span<double> values, std::span<const double> other) {
  std::ranges::transform(values, other, values.begin(), std::minus<>());
}

/// Subtracts `factor` times `other`, which is as long as the values.
inline void subtract_multiple(std::span<double> values, std::span<const double> other,
                              double factor) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] -= factor * other[i];
  }
}

/// Adds `other` to the values. An empty one counts as zeros.
inline void add(std::span<double> values, std::span<const double> other) {
  std::ranges::transform(values, other, values.begin(), std::plus<>());
}

/// How many samples, at least 1, lie in so many seconds.
inline std::size_t samples_in(double seconds, double interval) {
  constexpr double margin = 1e-6;       // samples; so that a whole number is not rounded down
  constexpr double most_samples = 1e9;  // keeps the cast defined
  return static_cast<std::size_t>(std::clamp(seconds / interval + margin, 1.0, most_samples));
}

/// The median time between samples, from a few thousand of them. It is 0 if there is only one.
double usual_interval(std::span<const double> times);

/// The lowest and the highest value that is not NaN.
std::pair<double, double> range_of(std::span<const double> values);

/// The least-squares line through points, kept in a form that loses no digits to a large mean.
struct LineFit {
  double n = 0;  ///< the number of points, or the sum of their weights
  double mean_x = 0;
  double mean_y = 0;
  double xx = 0;
  double xy = 0;
  double yy = 0;

  /// For points that are all known at once. It spares the division that `add` needs for each.
  static LineFit through(std::span<const double> x, std::span<const double> y);

  void add(double x, double y) { add({1, x, y}); }
  void add(const LineFit& other) {
    if (other.n == 0) {
      return;
    }
    const double dx = other.mean_x - mean_x;
    const double dy = other.mean_y - mean_y;
    const double share = other.n / (n + other.n);
    xx += other.xx + n * share * dx * dx;
    xy += other.xy + n * share * dx * dy;
    yy += other.yy + n * share * dy * dy;
    mean_x += share * dx;
    mean_y += share * dy;
    n += other.n;
  }
  [[nodiscard]] double slope() const { return xx > 0 ? xy / xx : 0; }
  [[nodiscard]] double at(double x) const { return mean_y + slope() * (x - mean_x); }
  /// The sum of squares that the line leaves; `yy` is what the mean leaves.
  [[nodiscard]] double squares() const { return yy - slope() * xy; }
};

/// Takes the least-squares line over `x` out of `y`.
void detrend(std::span<const double> x, std::span<double> y);

using Column = std::vector<double>;

struct Solution {
  Column values;
  Column errors;  ///< standard errors, if each row has an error of 1
};

/// The multiples of `columns` whose sum is nearest to `target`.
Solution least_squares(const std::vector<Column>& columns, const Column& target);

/// The power at k / (2 × (size − 1)) cycles per sample, of the values under a Hann window. They are
/// padded with zeros to at least `padding` times their length.
Column power_spectrum(std::span<const double> values, std::size_t padding);

/// In cycles per sample, where the peak at bin `k` has its top.
double peak_frequency(const Column& power, std::size_t k);

}  // namespace nwbstim::comparison
