#pragma once

#include <nwbstim/stimulus.hpp>

/// \file
/// Waveforms as lists of (time, value) points, for simulators.

namespace nwbstim {

/// What lies between two points: the value of the first is held, or a straight line joins them.
enum class Interpolation { hold, linear };

/// A waveform as (time, value) points, the form that simulators take. It is zero before the first
/// point and keeps the last value. A repeated time is a step.
class Breakpoints {
 public:
  /// Makes an empty list. `unit` is the SI unit of the values, such as "amperes", or empty.
  explicit Breakpoints(Interpolation interpolation = Interpolation::linear, std::string unit = {})
      : interpolation_(interpolation), unit_(std::move(unit)) {}

  /// Adds a point. Throws InputError if the time is before the last one, or a number is not finite.
  void append(Seconds time, double value);

  /// Returns the time of each point in seconds. The times never fall.
  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  /// Returns the value of each point, in `unit()`.
  [[nodiscard]] const std::vector<double>& values() const { return values_; }
  /// Returns the number of points.
  [[nodiscard]] std::size_t size() const { return times_.size(); }
  /// Tells what lies between two points.
  [[nodiscard]] Interpolation interpolation() const { return interpolation_; }
  /// Returns the SI unit of the values, which is empty if none was stated.
  [[nodiscard]] const std::string& unit() const { return unit_; }

  /// Returns the points as a `piecewise` component that lasts until `end`, by default the last
  /// point. Throws InputError if there are no points. It also throws InputError if the list ends
  /// with a step to a value other than 0 and `end` is not given, because that value would be lost.
  [[nodiscard]] Component to_component(std::string name = {},
                                       std::optional<Seconds> end = {}) const;

 private:
  Interpolation interpolation_;
  std::string unit_;
  std::vector<double> times_;
  std::vector<double> values_;
};

/// How closely and how far `breakpoints` follows a stimulus.
struct BreakpointOptions {
  Interpolation interpolation = Interpolation::linear;
  /// How far the points may be from a curve, in the stimulus' unit. By default a thousandth of its
  /// largest value.
  std::optional<double> tolerance{};
  /// Leave out what comes later.
  std::optional<Seconds> until{};
};

/// Returns the points of a stimulus, in its unit. They are exact and as few as possible for steps
/// and, with linear interpolation, for ramps. They start at time 0, or where the stimulus does if
/// that is earlier.
///
/// Throws InputError if the tolerance is not above 0, or a noise has no sample rate. Throws
/// CheckError if a component has no known waveform, or if it takes more than `limits::breakpoints`
/// points.
Breakpoints breakpoints(const Stimulus& stimulus, const BreakpointOptions& options = {});

}  // namespace nwbstim
