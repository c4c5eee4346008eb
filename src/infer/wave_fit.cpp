#include "infer/wave_fit.hpp"

#include <numbers>

#include "infer/statistics.hpp"

namespace nwbstim::inference {
namespace {

/// A few hundred samples of the cells, unevenly spaced so that no frequency can hide between them.
class Rows {
 public:
  Rows(const std::vector<Stretch>& cells, const WaveFitter& fitter) {
    constexpr std::size_t budget = 600;
    const std::size_t stride = 1 + cells.size() / 48;
    std::size_t total = 0;
    for (std::size_t c = 0; c < cells.size(); c += stride) {
      total += cells[c].size();
    }
    for (std::size_t c = 0; c < cells.size(); c += stride) {
      // The ends of a cell may have run a little into what follows.
      const std::size_t trim = cells[c].size() >= 16 ? 1 + cells[c].size() / 64 : 0;
      const std::size_t size = cells[c].size() - 2 * trim;
      const std::size_t n = std::min(size, 6 + budget * size / total);
      for (std::size_t k = 0; k < n; ++k) {
        const auto place = static_cast<double>(k);
        const double share =
            (place + std::fmod(place * place * std::numbers::phi, 1.0)) / static_cast<double>(n);
        const std::size_t i =
            cells[c].begin + trim + static_cast<std::size_t>(share * static_cast<double>(size));
        times.push_back(fitter.clock().time(i));
        values.push_back(fitter.left({}, i));
      }
      ends_.push_back(times.size());
    }
    detrend(values);
  }

  /// Takes each cell's own line out of a column.
  void detrend(Column& column) const {
    std::size_t begin = 0;
    for (const std::size_t end : ends_) {
      inference::detrend(std::span(times).subspan(begin, end - begin),
                         std::span(column).subspan(begin, end - begin));
      begin = end;
    }
  }

  Column times;
  Column values;

 private:
  std::vector<std::size_t> ends_;
};

/// Amplitudes and phases are linear in a sine and a cosine. Returns what is left.
Column fit_amplitudes(Waves& waves, const Rows& rows) {
  std::vector<Column> columns(2 * waves.size(), Column(rows.times.size()));
  for (std::size_t w = 0; w < waves.size(); ++w) {
    for (std::size_t i = 0; i < rows.times.size(); ++i) {
      const double angle = waves[w].angle(rows.times[i]);
      columns[2 * w][i] = std::sin(angle);
      columns[2 * w + 1][i] = std::cos(angle);
    }
    rows.detrend(columns[2 * w]);
    rows.detrend(columns[2 * w + 1]);
  }
  const Column factors = least_squares(columns, rows.values).values;
  Column left = rows.values;
  for (std::size_t w = 0; w < waves.size(); ++w) {
    waves[w].amplitude = std::hypot(factors[2 * w], factors[2 * w + 1]);
    waves[w].phase += std::atan2(factors[2 * w + 1], factors[2 * w]);
    for (std::size_t i = 0; i < left.size(); ++i) {
      left[i] -= factors[2 * w] * columns[2 * w][i] + factors[2 * w + 1] * columns[2 * w + 1][i];
    }
  }
  return left;
}

/// The derivatives of the angle by the speed and by the acceleration at the origin.
std::pair<double, double> angle_gradient(const Wave& wave, double time) {
  const double tau = time - wave.origin;
  const double x = wave.form == Form::exponential_chirp ? tau * wave.acceleration / wave.speed : 0;
  if (std::abs(x) < 1e-4) {
    return {tau, tau * tau / 2};
  }
  const double mean = std::expm1(x) / x;
  const double change = (std::exp(x) - mean) / x;
  return {tau * (mean - x * change), tau * tau * change};
}

/// Four for each wave: of amplitude, phase, speed and acceleration.
Column newton_step(const Waves& waves, const Rows& rows, const Column& left) {
  std::vector<Column> columns(4 * waves.size(), Column(left.size()));
  for (std::size_t w = 0; w < waves.size(); ++w) {
    for (std::size_t i = 0; i < left.size(); ++i) {
      const double angle = waves[w].angle(rows.times[i]);
      const double swing = waves[w].amplitude * std::cos(angle);
      const auto [by_speed, by_acceleration] = angle_gradient(waves[w], rows.times[i]);
      columns[4 * w][i] = std::sin(angle);
      columns[4 * w + 1][i] = swing;
      columns[4 * w + 2][i] = swing * by_speed;
      columns[4 * w + 3][i] = waves[w].form == Form::sine ? 0 : swing * by_acceleration;
    }
  }
  for (Column& column : columns) {
    rows.detrend(column);
  }
  return least_squares(columns, left).values;
}

double sum_of_squares(const Column& values) {
  double sum = 0;
  for (const double value : values) {
    sum += value * value;
  }
  return sum;
}

/// Takes as much of a Gauss–Newton step as helps. False once there is little to gain.
bool improve(Waves& waves, const Rows& rows, Column& left) {
  const Column step = newton_step(waves, rows, left);
  const double before = sum_of_squares(left);
  for (const double share : {1.0, 0.4, 0.1}) {
    Waves tried = waves;
    for (std::size_t w = 0; w < waves.size(); ++w) {
      tried[w].speed += share * step[4 * w + 2];
      tried[w].acceleration += share * step[4 * w + 3];
    }
    Column rest = fit_amplitudes(tried, rows);
    if (const double after = sum_of_squares(rest); after < before) {
      waves = std::move(tried);
      left = std::move(rest);
      return after < 0.95 * before;
    }
  }
  return false;
}

}  // namespace

double Wave::angle(double time) const {
  const double tau = time - origin;
  if (form == Form::exponential_chirp && acceleration != 0) {
    const double growth = acceleration / speed;
    return phase + speed * std::expm1(growth * tau) / growth;
  }
  return phase + tau * (speed + acceleration * tau / 2);
}

double Wave::speed_at(double time) const {
  const double gain = acceleration * (time - origin);
  return form == Form::exponential_chirp ? speed * std::exp(gain / speed) : speed + gain;
}

void Wave::move_origin(double time) {
  const double new_speed = speed_at(time);
  phase = std::remainder(angle(time), 2 * std::numbers::pi);
  acceleration *= form == Form::exponential_chirp ? new_speed / speed : 1;
  speed = new_speed;
  origin = time;
}

WaveFitter::Misfit WaveFitter::fit(Waves& waves, const std::vector<Stretch>& cells) const {
  const Rows rows(cells, *this);
  const auto [first, last] = std::ranges::minmax(rows.times);
  for (Wave& wave : waves) {
    wave.move_origin((first + last) / 2);
  }
  Column left = fit_amplitudes(waves, rows);
  for (int round = 0; round < 16 && !waves.empty() && improve(waves, rows, left); ++round) {
  }
  Misfit misfit{sum_of_squares(left)};
  for (std::size_t i = 0; i < left.size(); ++i) {
    misfit.worst = std::max(misfit.worst, std::abs(left[i]) / tolerance(waves, rows.times[i]));
  }
  return std::isfinite(misfit.squares) ? misfit : Misfit{formula::forever, formula::forever};
}

Wave WaveFitter::strongest(const Waves& waves, Stretch cell) const {
  const std::size_t n = std::min<std::size_t>(cell.size(), 1 << 12);
  const double start = clock_.time(cell.begin);
  const double interval = (clock_.time(cell.end) - start) / static_cast<double>(n);
  Column rest(n);
  LineFit line;
  for (std::size_t k = 0; k < n; ++k) {
    const std::size_t i = clock_.sample_at(start + static_cast<double>(k) * interval);
    rest[k] = left(waves, std::min(i, cell.end - 1));
    line.add(static_cast<double>(k), rest[k]);
  }
  for (std::size_t k = 0; k < n; ++k) {
    rest[k] -= line.at(static_cast<double>(k));
  }
  const Column power = power_spectrum(rest, 2);
  const auto peak = std::max_element(power.begin() + 1, power.end() - 1) - power.begin();
  const double cycles = peak_frequency(power, static_cast<std::size_t>(peak));
  return {.origin = start, .speed = 2 * std::numbers::pi * cycles / interval};
}

std::size_t WaveFitter::reach(const Waves& waves, std::size_t from, bool forward,
                              std::size_t limit) const {
  limit = std::min(limit, forward ? values_.size() - from : from);
  Corridor corridor;
  for (std::size_t k = 0; k < limit; ++k) {
    const std::size_t i = forward ? from + k : from - 1 - k;
    const double time = clock_.time(i);
    const double value = left(waves, i);
    const double margin = tolerance(waves, time);
    if (!std::isfinite(value) ||
        !corridor.add(std::abs(time - clock_.time(from)), value - margin, value + margin)) {
      return k;
    }
  }
  return limit;
}

double WaveFitter::left(const Waves& waves, std::size_t i) const {
  double value = values_[i];
  for (const Wave& wave : given_) {
    value -= wave.at(clock_.time(i));
  }
  for (const Wave& wave : waves) {
    value -= wave.at(clock_.time(i));
  }
  return value;
}

double WaveFitter::tolerance(const Waves& waves, double time) const {
  double margin = tolerance_;
  for (std::size_t w = 0; jitter_ > 0 && w < waves.size(); ++w) {
    margin += std::abs(waves[w].amplitude * waves[w].speed_at(time)) *
              std::min(jitter_ * time, clock_.interval() / 4);
  }
  return margin;
}

}  // namespace nwbstim::inference
