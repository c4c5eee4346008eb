#pragma once

#include <algorithm>
#include <cmath>
#include <nwbstim/trace.hpp>

namespace nwbstim::comparison {

/// How far a stored sample of an ideal waveform may lie from its formula. A count is one step of
/// the analogue-to-digital converter.
struct Tolerance {
  /// Rigs compute in float32 whatever they store, and a few operations lose a few last bits.
  static constexpr double arithmetic = 8 * 0x1p-24;
  /// The same for the time at which they evaluate a formula.
  static constexpr double clock = 4 * 0x1p-24;
  /// In intervals between samples. A larger shift is an error, however late in the sweep.
  static constexpr double most_shift = 0.25;
  /// In counts, where the waveform moves: the line through a staircase is known no better.
  static constexpr double moving_counts = 0.75;

  Precision precision{};
  double floor = 0;  ///< what arithmetic may have lost

  /// For samples whose largest magnitude is `peak`.
  static Tolerance of(const Precision& precision, double peak) {
    return {precision, arithmetic * (peak + std::abs(precision.offset))};
  }

  /// What storage alone may have lost.
  [[nodiscard]] double stored(double value) const {
    return precision.step / 2 + precision.relative * std::abs(value - precision.offset);
  }
  /// What storage and arithmetic may have lost where the waveform is flat.
  [[nodiscard]] double on_plateau(double value) const { return stored(value) + floor; }

  /// Where the waveform has this slope at this time.
  [[nodiscard]] double on_slope(double value, double slope, double time, double interval) const {
    // `stored` has allowed half a count already.
    return on_plateau(value) + (moving_counts - 0.5) * precision.step +
           std::abs(slope) * std::min(clock * std::abs(time), most_shift * interval);
  }
};

/// Finds the step of a converter whose counts were stored as floating-point values.
class LatticeFinder {
 public:
  /// Fewer levels may lie on one lattice by chance, as round steps do.
  static constexpr std::size_t fewest_levels = 48;

  void add(std::span<const double> samples);
  [[nodiscard]] bool has_enough() const { return levels_.size() >= most_levels; }
  /// The step, or 0 unless many levels lie on one lattice and the trace moves unevenly between
  /// them.
  [[nodiscard]] double step(const Tolerance& tolerance);

 private:
  static constexpr std::size_t most_levels = 1 << 14;  // more add time and no certainty
  std::vector<double> levels_;
  std::size_t uneven_changes_ = 0;
  double last_change_ = 0;
};

}  // namespace nwbstim::comparison
