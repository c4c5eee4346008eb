#include "protocol/variation.hpp"

#include <algorithm>
#include <cmath>
#include <nwbstim/rounding.hpp>

namespace nwbstim {

double Variation::at(std::size_t sweep) const {
  const auto k = static_cast<double>(sweep);
  if (sweep == 0 || kind == Kind::constant) {
    return first;
  }
  return kind == Kind::step ? round_decimal(first + k * change,
                                            std::max(std::abs(first), std::abs(k * change)), 15)
                            : round_decimal(first * std::pow(change, k), 0);
}

Variation variation_of(std::span<const double> values) {
  const auto gives_all = [&](const Variation& variation) {
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (variation.at(k) != values[k]) {
        return false;
      }
    }
    return true;
  };
  const double first = values.front();
  if (gives_all({Variation::Kind::constant, first})) {
    return {Variation::Kind::constant, first};
  }
  // Any two values are a step apart, so it takes three to show a rule.
  if (values.size() > 2) {
    const double step =
        round_decimal(values[1] - first, std::max(std::abs(first), std::abs(values[1])));
    for (const Variation& rule :
         {Variation{Variation::Kind::step, first, step},
          Variation{Variation::Kind::factor, first, round_decimal(values[1] / first, 0, 14)}}) {
      if (std::isnormal(rule.change) && gives_all(rule)) {
        return rule;
      }
    }
  }
  return {Variation::Kind::values, first};
}

}  // namespace nwbstim
