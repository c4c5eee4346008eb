#pragma once

#include "infer/waves/wave.hpp"

namespace nwbstim::inference {

/// A stretch in which all but the waves is one straight line.
struct StraightSegment : Stretch {
  double tolerance_factor = 1;  ///< in tolerances
};

using StraightSegments = std::vector<StraightSegment>;

struct Misfit {
  double squares = 0;  ///< their mean, in tolerances
  double worst = 0;    ///< in tolerances
  double rows = 0;
  double before = 0;  ///< `squares` as the waves came

  /// A tolerance is nearly three times the rms of rounding, which a bent wave cannot hide in.
  [[nodiscard]] bool is_small() const { return worst <= 1.5 && squares <= 0.2; }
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
