#pragma once

#include "compare/statistics.hpp"
#include "compare/stretch.hpp"

namespace nwbstim::comparison {

struct ChangePoint {
  std::size_t at = 0;  ///< the first sample that follows the later model
  double squares = 0;  ///< the sum of squares that the two models leave
};

/// Where in `range` the values change from the model `before` to the model `after`, by least
/// squares. Each model is a function of a sample's number.
template <class Before, class After>
ChangePoint fit_change_point(std::span<const double> values, Stretch range, const Before& before,
                             const After& after) {
  ChangePoint best{range.begin};
  double change = 0;  // of the sum of squares, if the samples so far follow the earlier model
  double least_change = 0;
  for (std::size_t i = range.begin; i < range.end; ++i) {
    best.squares += square(values[i] - after(i));
    change += square(values[i] - before(i)) - square(values[i] - after(i));
    if (change < least_change) {
      least_change = change;
      best.at = i + 1;
    }
  }
  best.squares += least_change;
  return best;
}

}  // namespace nwbstim::comparison
