#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/rounding.hpp>

#include "support/decimal.hpp"

namespace nwbstim {

double round_decimal(double value, double scale, int digits) {
  if (value == 0 || !std::isfinite(value) || !std::isfinite(scale)) {
    return value;
  }
  const auto magnitude = [](double x) {
    return static_cast<int>(std::floor(std::log10(std::abs(x))));
  };
  const int kept = digits - std::max(0, magnitude(std::max(std::abs(scale), std::abs(value))) -
                                            magnitude(value));
  if (kept < 1) {
    return 0;
  }
  const std::string text = fmt::format("{:.{}e}", value, kept - 1);
  read_double(text.data(), text.data() + text.size(), value);
  return value;
}

}  // namespace nwbstim
