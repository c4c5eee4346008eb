#pragma once

#include <optional>

#include "compare/calibration.hpp"

namespace nwbstim::comparison {

struct Examination {
  Calibration calibration{};  ///< the fitted one, even if only the other one passes
  /// The first stretch where that one fails. There is none if any plausible calibration passes.
  std::optional<Stretch> failure{};
};

/// Calibrates a description against a measured trace, and tests it. The test of the residual begins
/// at sample `from`; those for missing detail and edges use all samples. `span` is that of the
/// whole description, of which `described` may be a part.
Examination examine(Measurement trace, std::span<const double> recorded,
                    std::span<const double> described, double span, std::size_t from = 0);

}  // namespace nwbstim::comparison
