#pragma once

#include "infer/terms/terms.hpp"

namespace nwbstim::inference {

/// A number in a term that is fitted to the samples.
struct Unknown {
  /// A way in which it may have been typed: as `scale * value + *base`.
  struct Parametrisation {
    double scale = 1;
    const double* base = nullptr;
  };

  double* value = nullptr;
  std::size_t term = 0;           ///< the top-level term that holds it
  double difference_step = 0;     ///< a change for which the waveform is as good as linear in it
  double* uncertainty = nullptr;  ///< how well it is known, if it is an `Estimate`
  bool may_be_zero = false;
  std::vector<Parametrisation> parametrisations{{}};
};

/// They point into `terms`. A measured ramp that was found to start from zero is kept there.
std::vector<Unknown> unknowns_of(Terms& terms, const Clock& clock, bool measured);

}  // namespace nwbstim::inference
