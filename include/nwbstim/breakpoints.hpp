#pragma once

#include <nwbstim/stimulus.hpp>

namespace nwbstim {

enum class Interpolation { hold, linear };

/// A waveform as (time, value) points, the form that simulators take. It is zero before the first
/// point and keeps the last value. A repeated time is a step.
class Breakpoints {
 public:
  explicit Breakpoints(Interpolation interpolation = Interpolation::linear, std::string unit = {})
      : interpolation_(interpolation), unit_(std::move(unit)) {}

  /// Throws InputError if the time is before the last one, or a number is not finite.
  void append(Seconds time, double value);

  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  [[nodiscard]] const std::vector<double>& values() const { return values_; }
  [[nodiscard]] std::size_t size() const { return times_.size(); }
  [[nodiscard]] Interpolation interpolation() const { return interpolation_; }
  [[nodiscard]] const std::string& unit() const { return unit_; }

  /// As a `piecewise` component that lasts until `end`, by default the last point. A held last
  /// value that is not 0 needs an `end`, or it would be lost.
  [[nodiscard]] Component to_component(std::string name = {},
                                       std::optional<Seconds> end = {}) const;

 private:
  Interpolation interpolation_;
  std::string unit_;
  std::vector<double> times_;
  std::vector<double> values_;
};

struct BreakpointOptions {
  Interpolation interpolation = Interpolation::linear;
  /// How far the points may be from a curve, in the stimulus' unit. By default a thousandth of its
  /// largest value.
  std::optional<double> tolerance{};
  /// Leave out what comes later.
  std::optional<Seconds> until{};
};

/// Exact and minimal for steps and, with linear interpolation, for ramps. The points start at time
/// 0, or where the stimulus does if that is earlier.
Breakpoints breakpoints(const Stimulus& stimulus, const BreakpointOptions& options = {});

}  // namespace nwbstim
