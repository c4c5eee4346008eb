#pragma once

#include "infer/waves/wave.hpp"

namespace nwbstim::inference {

/// In samples. Any wave looks straight in a shorter segment.
inline constexpr std::size_t shortest_segment = 6;

/// A stretch in which all but the waves is one straight line.
struct StraightSegment : Stretch {
  double tolerance_factor = 1;  ///< by how many tolerances a sample may be missed
};

using StraightSegments = std::vector<StraightSegment>;

/// How well waves fit.
struct Misfit {
  /// In tolerances. A tolerance is nearly three times the rms of rounding, so that a true wave
  /// leaves a mean square of 0.13. A bent wave cannot hide in a little more.
  static constexpr double most_worst = 1.5;
  static constexpr double most_squares = 0.2;

  double squares = 0;  ///< their mean, in tolerances
  double worst = 0;    ///< in tolerances
  double rows = 0;
  double before = 0;  ///< `squares` as the waves came

  [[nodiscard]] bool is_small() const { return worst <= most_worst && squares <= most_squares; }
};

/// Fits waves on segments, so that pulses and ramps may lie under a wave without being known.
class WaveFitter {
 public:
  /// `jitter` is the relative error of the clock that the waves were computed with.
  WaveFitter(std::span<const double> values, const Clock& clock, double tolerance, double jitter)
      : values_(values), clock_(clock), tolerance_(tolerance), jitter_(jitter) {}

  /// Improves the waves that are not held, by Gauss–Newton steps on a sample of the segments, which
  /// are in order. `detail` multiplies the size of that sample.
  Misfit fit(Waves& waves, const StraightSegments& segments, std::size_t detail = 1) const;

  /// Gives each wave of a fit the form that is worth its numbers: sine, chirp or exponential chirp.
  Misfit fit_forms(Waves& waves, const StraightSegments& segments, Misfit misfit) const;

  /// Fits the waves, chooses their forms, and fits them again to many more samples.
  Misfit fit_finally(Waves& waves, const StraightSegments& segments) const;

  /// The strongest sine in what the waves leave of some adjoining segments, roughly.
  [[nodiscard]] Wave strongest(const Waves& waves, const StraightSegments& segments) const;

  /// For how many samples, from `from` on or backwards from it, the waves leave a straight line.
  [[nodiscard]] std::size_t reach(const Waves& waves, std::size_t from, bool forward,
                                  std::size_t limit) const;

  /// What the waves leave of a sample, whatever their supports.
  [[nodiscard]] double left(const Waves& waves, std::size_t i) const;
  [[nodiscard]] double tolerance(const Waves& waves, std::size_t i) const;
  [[nodiscard]] std::span<const double> values() const { return values_; }
  [[nodiscard]] const Clock& clock() const { return clock_; }

 private:
  std::span<const double> values_;
  const Clock& clock_;
  double tolerance_;
  double jitter_;
};

/// The waves whose supports hold a sample.
Waves waves_at(const Waves& waves, std::size_t i);

}  // namespace nwbstim::inference
