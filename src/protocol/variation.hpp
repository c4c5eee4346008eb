#pragma once

#include <cstddef>
#include <span>

namespace nwbstim {

/// How a number changes from sweep to sweep.
struct Variation {
  enum class Kind { constant, step, factor, values };
  Kind kind = Kind::constant;
  double first = 0;
  double change = 0;

  /// The value in a sweep, counted from 0. It is rounded to 15 digits, so that -20 pA and three
  /// steps of 10 pA are the very number that "10 pA" is.
  [[nodiscard]] double at(std::size_t sweep) const;
};

/// The simplest variation that gives exactly these values.
Variation variation_of(std::span<const double> values);

}  // namespace nwbstim
