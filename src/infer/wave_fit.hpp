#pragma once

#include "infer/corridor.hpp"
#include "infer/pieces.hpp"
#include "infer/terms.hpp"

namespace nwbstim::inference {

/// A sine or a chirp: `amplitude * sin(angle(time))` on its support.
struct Wave {
  Form form = Form::sine;
  double origin = 0;  ///< the time at which it has `phase` and `speed`
  double amplitude = 0;
  double phase = 0;
  double speed = 0;         ///< rad/s
  double acceleration = 0;  ///< rad/s², at the origin
  Stretch support{};
  std::vector<Stretch> cells{};  ///< that it was fitted on

  [[nodiscard]] double angle(double time) const;
  [[nodiscard]] double speed_at(double time) const;
  [[nodiscard]] double at(double time) const { return amplitude * std::sin(angle(time)); }
  /// The same wave, told from another time.
  void move_origin(double time);
};

using Waves = std::vector<Wave>;

/// Fits waves on cells: stretches in each of which all else is one straight line. Pulses and ramps
/// may thus lie under a wave without being known.
class WaveFitter {
 public:
  /// `jitter` is the relative error of the clock that the waves were computed with.
  WaveFitter(std::span<const double> values, const Clock& clock, double tolerance, double jitter)
      : values_(values), clock_(clock), tolerance_(tolerance), jitter_(jitter) {}

  /// For the samples less these waves.
  [[nodiscard]] WaveFitter without(Waves waves) const {
    WaveFitter rest = *this;
    rest.given_ = std::move(waves);
    return rest;
  }

  struct Misfit {
    double squares = 0;
    double worst = 0;  ///< in tolerances
  };

  /// Improves the waves by Gauss–Newton steps.
  Misfit fit(Waves& waves, const std::vector<Stretch>& cells) const;

  /// The strongest sine in what the waves leave of a cell, roughly.
  [[nodiscard]] Wave strongest(const Waves& waves, Stretch cell) const;

  /// For how many samples, from `from` on or backwards from it, the waves leave a straight line.
  [[nodiscard]] std::size_t reach(const Waves& waves, std::size_t from, bool forward,
                                  std::size_t limit) const;

  /// What the waves leave of a sample, whatever their supports.
  [[nodiscard]] double left(const Waves& waves, std::size_t i) const;
  [[nodiscard]] double tolerance(const Waves& waves, double time) const;
  [[nodiscard]] std::span<const double> values() const { return values_; }
  [[nodiscard]] const Clock& clock() const { return clock_; }

 private:
  std::span<const double> values_;
  const Clock& clock_;
  double tolerance_;
  double jitter_;
  Waves given_;
};

}  // namespace nwbstim::inference
