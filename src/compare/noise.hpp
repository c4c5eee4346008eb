#pragma once

#include "compare/statistics.hpp"

namespace nwbstim::comparison {

/// The noise of a trace, separately for windows of 1, 2, 4, … samples. Smooth noise, what is left
/// of ripple, and a wandering baseline thus need no model of their own.
struct Noise {
  /// Entry j is the standard deviation of a contrast: the difference between the means of two
  /// adjoining windows of 2^j samples. It ends where the trace holds too few such windows.
  Column contrasts;
  std::size_t n_samples = 0;
  double interval = 0;  ///< seconds between samples
  double count = 0;     ///< the smallest change that the converter resolves

  /// The standard deviation of one sample, without drift.
  [[nodiscard]] double sigma() const { return standard_error(1); }
  /// The standard deviation of a mean of `n` samples, without drift.
  [[nodiscard]] double standard_error(std::size_t n) const;
  /// The standard deviation of the baseline over the whole trace.
  [[nodiscard]] double drift() const;
  /// Takes the other estimate for each window length at which it is lower.
  void lower_to(const Noise& other);
};

/// The size of a count, also where counts were stored as floats: one of the smallest changes
/// between neighbours. Where the noise is many counts, this is a small part of it.
double count_of(std::span<const double> samples);

/// Steps, ramps and spikes barely change the result, and nor does anything that is absent from a
/// part of the trace.
Noise estimate_noise(std::span<const double> values, double interval, double count,
                     double least_sigma = 0);

/// How large a mean or a contrast may be before it counts as stimulus.
class Thresholds {
 public:
  /// `span` is the distance between the lowest and the highest level of the stimulus.
  Thresholds(const Noise& noise, double span);

  /// The longest window whose contrasts can be judged.
  [[nodiscard]] std::size_t widest() const { return std::size_t{1} << (contrasts_.size() - 1); }
  /// The longest window whose noise was measured.
  [[nodiscard]] std::size_t widest_measured() const {
    return std::size_t{1} << (levels_.size() - 1);
  }
  /// For the difference between the means of two adjoining windows of these lengths.
  [[nodiscard]] double contrast(std::size_t left, std::size_t right) const;
  /// For the mean of a window of this length.
  [[nodiscard]] double level(std::size_t width) const;
  /// What the test multiplies a threshold by. In windows as brief as a spike it is lenient, because
  /// a spike that is too low to be recognised is still no stimulus.
  [[nodiscard]] double leniency(std::size_t width) const;
  /// What an imperfect amplifier and converter may add, however small the noise is.
  [[nodiscard]] double floor() const { return floor_; }

 private:
  Column contrasts_;
  Column levels_;
  double floor_;
  double interval_;
};

}  // namespace nwbstim::comparison
