#include <nwbstim/algebra.hpp>
#include <nwbstim/quantity.hpp>

#include "render/knots.hpp"

namespace nwbstim {

bool same_waveform(const Stimulus& a, const Stimulus& b, double tolerance) {
  if (!a.unit().empty() && !b.unit().empty() && !same_dimension(a.unit(), b.unit())) {
    return false;
  }
  const Node first(a);
  const Node second(b);
  const Node both(a + b);
  // A second beyond the last change shows the levels that are held for ever.
  const std::vector<double> times =
      knots(both, std::min(a.begin_time(), b.begin_time()), last_change(both) + 1);
  double largest = 0;
  double difference = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    for (const double share : {0.0, 0.3, 0.5, 0.8, 1.0}) {
      const double x = Stretch{first, times[i - 1], times[i]}.at_share(share);
      const double y = Stretch{second, times[i - 1], times[i]}.at_share(share);
      largest = std::max({largest, std::abs(x), std::abs(y)});
      difference = std::max(difference, std::abs(x - y));
    }
  }
  return difference <= tolerance * largest;
}

}  // namespace nwbstim
