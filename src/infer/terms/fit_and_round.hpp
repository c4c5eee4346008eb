#pragma once

#include "infer/terms/terms.hpp"

namespace nwbstim::inference {

/// A value that the description has to give at a sample.
struct Target {
  std::size_t sample = 0;
  double value = 0;
  double tolerance = 0;  ///< ideal: the most by which it may be missed; measured: a standard error
  double precision = 0;  ///< ideal: the part of the tolerance that storage explains
};

enum class Goal {
  round,     ///< the roundest numbers that meet every target
  precise,   ///< the best fit that overlaps every target, with 0 where that does
  measured,  ///< the best fit, without the digits that noise decides
  fitted,    ///< the best fit to measured targets, with standard errors as uncertainties
};

/// Fits the amplitudes, slopes, frequencies and phases of all terms together. False if an ideal
/// waveform's targets cannot be met, or if the terms make no valid components.
bool fit_and_round(Terms& terms, const std::vector<Target>& targets, const Clock& clock, Goal goal);

}  // namespace nwbstim::inference
