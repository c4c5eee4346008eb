#include "infer/measured/hum.hpp"

#include <array>
#include <complex>
#include <numbers>
#include <utility>

namespace nwbstim::inference {
namespace {

using Rotation = std::complex<double>;

/// exp(2πi × frequency × k) for k from `first` on, with the frequency in cycles per sample.
class Oscillator {
 public:
  Oscillator(double frequency, std::size_t first)
      : step_(std::polar(1.0, 2 * std::numbers::pi * frequency)),
        now_(std::polar(1.0, 2 * std::numbers::pi * frequency * static_cast<double>(first))) {}

  Rotation next() {  // operator* would check for infinities
    return std::exchange(now_, {now_.real() * step_.real() - now_.imag() * step_.imag(),
                                now_.real() * step_.imag() + now_.imag() * step_.real()});
  }

 private:
  Rotation step_;
  Rotation now_;
};

/// The hum of a few seconds at most, over which the mains keep their phase.
class HumFit {
 public:
  HumFit(std::span<const double> values, std::vector<Cell> cells, double interval)
      : cells_(std::move(cells)), rest_(within_cells(values, cells_)), interval_(interval) {
    for (const Cell& cell : cells_) {
      places_.push_back(fit_line(rest_, cell));
      count_ += places_.back().n;
      squares_ += places_.back().yy;
    }
  }

  /// Empty if there is none.
  [[nodiscard]] Column hum() const {
    const auto [weaker, stronger] = std::minmax({tuned(50), tuned(60)});
    HumFit best = *this;
    best.take_all(stronger.second);
    if (cycles(weaker.second) < 8) {  // too few for the power to tell the two apart
      HumFit other = *this;
      other.take_all(weaker.second);
      best = other.squares_ < best.squares_ ? other : best;
    }
    return best.hum_;
  }

 private:
  void take_all(double frequency) {
    std::vector<int> orders;
    for (int order = 1; order <= harmonics(frequency); ++order) {
      if (take(order * frequency, order == 1 ? 10 : 20)) {
        orders.push_back(order);
      }
    }
    // Over few cycles, or with many gaps, the harmonics are not independent.
    for (int round = 0; round < 3 && orders.size() > 1 && cycles(frequency) < 30; ++round) {
      for (const int order : orders) {
        take(order * frequency, 0);
      }
    }
  }

  [[nodiscard]] double cycles(double frequency) const {
    return frequency * static_cast<double>(rest_.size());
  }

  /// In less than two cycles, harmonics could take any shape.
  [[nodiscard]] int harmonics(double frequency) const {
    const double most = cycles(frequency) < 0.6 ? 0 : cycles(frequency) < 2 ? 1 : 9;
    return static_cast<int>(std::min(most, 0.4 / frequency));
  }

  /// The power in all harmonics, and the frequency near `hertz` at which it is greatest.
  [[nodiscard]] std::pair<double, double> tuned(double hertz) const {
    constexpr std::size_t blocks = 64;
    constexpr double most_detuning = 0.004;
    const double nominal = hertz * interval_;
    const int steps = cycles(nominal) < 3 || harmonics(nominal) == 0
                          ? 0
                          : 16 + static_cast<int>(cycles(nominal) / 2);
    const double step = nominal * most_detuning / std::max(steps, 1);
    Column power(2 * steps + 1);
    for (int order = 1; order <= harmonics(nominal); ++order) {
      std::array<Rotation, blocks> sums{};
      Oscillator wave(order * nominal, 0);
      for (std::size_t b = 0, i = 0; b < blocks; ++b) {
        for (const std::size_t end = rest_.size() * (b + 1) / blocks; i < end; ++i) {
          sums[b] += wave.next() * (std::isnan(rest_[i]) ? 0 : rest_[i]);
        }
      }
      for (int k = -steps; k <= steps; ++k) {
        Oscillator beat(cycles(order * k * step) / blocks, 0);
        Rotation sum;
        for (const Rotation& part : sums) {
          sum += part * beat.next();
        }
        // A harmonic that is only noise has no say.
        power[k + steps] += std::max(0.0, std::norm(sum) - (order == 1 ? 0 : 5 * squares_));
      }
    }
    const auto best = std::ranges::max_element(power);
    return {*best, nominal + step * static_cast<double>(best - power.begin() - steps)};
  }

  /// Moves the best sine of this frequency from the rest to the hum, if it explains `least` times
  /// the variance that is left.
  bool take(double frequency, double least) {
    const Sums sums = sums_at(frequency);
    // The normal equations of rest ≈ Re(a z) are a Σz² + ā Σ|z|² = 2 Σ z rest.
    const double determinant = square(sums.norms) - std::norm(sums.squares);
    const Rotation amplitude =
        2.0 * (sums.norms * std::conj(sums.along) - std::conj(sums.squares) * sums.along) /
        determinant;
    const double explained = (amplitude * sums.along).real();
    if (!(determinant > 1 && explained * count_ > least * (squares_ - explained))) {
      return false;
    }
    squares_ -= explained;
    hum_.resize(rest_.size());
    Oscillator wave(frequency, 0);
    for (std::size_t i = 0; i < rest_.size(); ++i) {
      const Rotation z = wave.next();
      const double value = amplitude.real() * z.real() - amplitude.imag() * z.imag();
      rest_[i] -= value;
      hum_[i] += value;
    }
    rest_ = within_cells(rest_, cells_);
    return true;
  }

  /// Over the rotation z at a frequency, less the part of it that the cells take for their own.
  struct Sums {
    double norms = 0;
    Rotation squares{};
    Rotation along{};  ///< z times the rest
  };

  [[nodiscard]] Sums sums_at(double frequency) const {
    Sums sums;
    for (std::size_t k = 0; k < cells_.size(); ++k) {
      const LineFit& places = places_[k];
      Rotation sum;
      Rotation moment;
      Oscillator wave(frequency, cells_[k].begin);
      for (std::size_t i = cells_[k].begin; i < cells_[k].end; ++i) {
        if (const Rotation z = wave.next(); !std::isnan(rest_[i])) {
          sum += z;
          moment += z * (static_cast<double>(i) - places.mean_x);
          sums.squares += Rotation(square(z.real()) - square(z.imag()), 2 * z.real() * z.imag());
          sums.along += z * rest_[i];
        }
      }
      const double by_level = 1 / std::max(places.n, 1.0);
      const double by_line = cells_[k].sloped && places.xx > 0 ? 1 / places.xx : 0;
      sums.norms += places.n - std::norm(sum) * by_level - std::norm(moment) * by_line;
      sums.squares -= sum * sum * by_level + moment * moment * by_line;
    }
    return sums;
  }

  std::vector<Cell> cells_;
  std::vector<LineFit> places_;  // of the samples that count in each cell
  Column rest_;
  Column hum_;
  double interval_;
  double count_ = 0;
  double squares_ = 0;
};

}  // namespace

Column fit_hum(std::span<const double> values, const std::vector<Cell>& cells, double interval) {
  const double longest = std::max(3 / interval, 0x1p12);
  const auto chunks =
      static_cast<std::size_t>(std::ceil(static_cast<double>(values.size()) / longest));
  Column hum;
  for (std::size_t k = 0; k < chunks; ++k) {
    const Stretch chunk{k * values.size() / chunks, (k + 1) * values.size() / chunks};
    std::vector<Cell> inside;
    for (auto cell = std::ranges::upper_bound(cells, chunk.begin, {}, &Cell::end);
         cell != cells.end() && cell->begin < chunk.end; ++cell) {
      inside.push_back({{std::max(cell->begin, chunk.begin) - chunk.begin,
                         std::min(cell->end, chunk.end) - chunk.begin},
                        cell->sloped});
    }
    const Column part = HumFit(values.subspan(chunk.begin, chunk.size()), inside, interval).hum();
    if (!part.empty()) {
      hum.resize(values.size());
      std::ranges::copy(part, &hum[chunk.begin]);
    }
  }
  return hum;
}

}  // namespace nwbstim::inference
