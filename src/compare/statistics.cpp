// Quantiles, least squares and spectra, for both comparison and inference.
#include "compare/statistics.hpp"

#include <Eigen/Cholesky>
#include <bit>
#include <cstring>
#include <numbers>
#include <numeric>
#include <unsupported/Eigen/FFT>
#include <utility>

namespace nwbstim::comparison {
namespace {

double dot(const Column& a, const Column& b) {
  using Vector = Eigen::Map<const Eigen::VectorXd>;
  return Vector(a.data(), std::ssize(a)).dot(Vector(b.data(), std::ssize(b)));
}

}  // namespace

double quantile(std::span<double> values, double share) {
  if (values.empty()) {
    return 0;
  }
  const auto at = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

std::size_t end_of_run(std::span<const double> values, std::size_t begin) {
  constexpr std::size_t stride = 64;
  const auto is_constant_from = [&](std::size_t i) {
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): equal bits are equal values
    return std::memcmp(&values[i - 1], &values[i], stride * sizeof(double)) == 0;
  };
  std::size_t i = begin + 1;
  while (i < values.size() && values[i] == values[begin]) {
    i += i % stride == 0 && i + stride <= values.size() && is_constant_from(i) ? stride : 1;
  }
  return i;
}

double robust_deviation(std::span<double> values) {
  constexpr double normal_quartile = 0.6745;
  const double middle = median(values);
  for (double& value : values) {
    value = std::abs(value - middle);
  }
  return median(values) / normal_quartile;
}

double usual_interval(std::span<const double> times) {
  constexpr std::size_t most_intervals = 4096;
  Column intervals;
  for (std::size_t i = 1; i < times.size(); i += 1 + times.size() / most_intervals) {
    if (std::isfinite(times[i] - times[i - 1])) {
      intervals.push_back(times[i] - times[i - 1]);
    }
  }
  return median(intervals);
}

std::pair<double, double> range_of(std::span<const double> values) {
  double low = INFINITY;
  double high = -low;
  for (std::size_t i = 0; i < values.size(); i = end_of_run(values, i)) {
    low = values[i] < low ? values[i] : low;
    high = values[i] > high ? values[i] : high;
  }
  return {low, high};
}

LineFit LineFit::through(std::span<const double> x, std::span<const double> y) {
  const auto n = static_cast<double>(y.size());
  LineFit line{.n = n,
               .mean_x = std::accumulate(x.begin(), x.end(), 0.0) / n,
               .mean_y = std::accumulate(y.begin(), y.end(), 0.0) / n};
  for (std::size_t i = 0; i < y.size(); ++i) {
    line.xx += square(x[i] - line.mean_x);
    line.xy += (x[i] - line.mean_x) * (y[i] - line.mean_y);
    line.yy += square(y[i] - line.mean_y);
  }
  return line;
}

void detrend(std::span<const double> x, std::span<double> y) {
  const LineFit line = LineFit::through(x, y);
  for (std::size_t i = 0; i < y.size(); ++i) {
    y[i] -= line.at(x[i]);
  }
}

Solution least_squares(const std::vector<Column>& columns, const Column& target) {
  const Eigen::Index n = std::ssize(columns);
  Solution solution{Column(columns.size()), Column(columns.size())};
  if (n == 0) {
    return solution;
  }
  // Columns are scaled to length 1. The ridge keeps a column that repeats others from running wild.
  constexpr double ridge = 1e-14;
  Column scale(columns.size());
  Eigen::MatrixXd gram(n, n);
  Eigen::VectorXd projections(n);
  for (Eigen::Index i = 0; i < n; ++i) {
    const double length = std::sqrt(dot(columns[i], columns[i]));
    scale[i] = length > 0 ? 1 / length : 0;
    projections(i) = dot(columns[i], target) * scale[i];
    gram(i, i) = 1 + ridge;
    for (Eigen::Index j = 0; j < i; ++j) {
      gram(i, j) = gram(j, i) = dot(columns[i], columns[j]) * scale[i] * scale[j];
    }
  }
  const Eigen::LDLT<Eigen::MatrixXd> factors(gram);
  const Eigen::VectorXd values = factors.solve(projections);
  for (Eigen::Index i = 0; i < n; ++i) {
    projections.setUnit(i);
    const Eigen::VectorXd inverse = factors.solve(projections);
    solution.values[i] = values(i) * scale[i];
    solution.errors[i] = std::sqrt(std::abs(inverse(i))) * scale[i];
  }
  return solution;
}

Column power_spectrum(std::span<const double> values, std::size_t padding) {
  Column windowed(std::bit_ceil(std::max<std::size_t>(values.size() * padding, 8)));
  const double turn = 2 * std::numbers::pi / static_cast<double>(values.size());
  // The cosine of the window follows from its last two values, which is faster than calling it.
  const double factor = 2 * std::cos(turn);
  double cosine = std::cos(turn / 2);
  double before = cosine;
  for (std::size_t i = 0; i < values.size(); ++i) {
    windowed[i] = values[i] * (1 - cosine);
    before = std::exchange(cosine, factor * cosine - before);
  }
  thread_local Eigen::FFT<double> transform;  // it keeps its tables for each length
  transform.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  std::vector<std::complex<double>> spectrum;
  transform.fwd(spectrum, windowed);
  Column power(spectrum.size());
  std::ranges::transform(spectrum, power.begin(), [](auto value) { return std::norm(value); });
  return power;
}

double peak_frequency(const Column& power, std::size_t k) {
  double shift = 0;
  if (k > 0 && k + 1 < power.size() && power[k - 1] > 0 && power[k + 1] > 0) {
    // Under a Hann window a peak is nearly a parabola in the logarithm of the power.
    const double left = std::log(power[k - 1] / power[k]);
    const double right = std::log(power[k + 1] / power[k]);
    shift = left + right < 0 ? std::clamp((left - right) / (2 * (left + right)), -0.5, 0.5) : 0;
  }
  return (static_cast<double>(k) + shift) / (2 * static_cast<double>(power.size() - 1));
}

}  // namespace nwbstim::comparison
