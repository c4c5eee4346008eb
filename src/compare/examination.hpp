#pragma once

#include <optional>

#include "compare/calibration.hpp"

namespace nwbstim::comparison {

struct Examination {
  Calibration calibration{};  ///< the one that fits best
  /// The first stretch where that one fails. There is none if any plausible calibration passes.
  std::optional<Stretch> failure{};
};

/// Calibrates a description against a measured trace, and tests what it leaves from sample `from`
/// on. `span` is that of the whole description, of which `described` may be a part.
Examination examine(Measurement trace, std::span<const double> recorded,
                    std::span<const double> described, double span, std::size_t from = 0);

}  // namespace nwbstim::comparison
