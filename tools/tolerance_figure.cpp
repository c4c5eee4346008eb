// Prints the SVG figure of docs/inference.md: a simulated trace, its description and the tolerance.
#include <fmt/format.h>

#include <nwbstim/infer.hpp>
#include <nwbstim/render.hpp>
#include <nwbstim/shapes.hpp>

#include "compare/measurement.hpp"
#include "compare/running_sum.hpp"
#include "compare/settling.hpp"

namespace {

using nwbstim::comparison::Column;

constexpr double figure_rate = 10'000;
constexpr std::size_t figure_samples = 1500;

/// In picoamperes: a step of 200 through a filter, with a creep of 8%, noise, and one spike.
Column simulated_trace() {
  const nwbstim::Stimulus noise =
      nwbstim::WhiteNoise{.duration = 1.0, .amplitude = 2, .random_seed = 1};
  Column values = nwbstim::render(noise, {.rate = figure_rate, .n_samples = figure_samples});
  double fast = 0;
  double slow = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double command = i >= 300 && i < 1100 ? 200 : 0;
    fast += (command - fast) / 4;
    slow += (command - slow) / 80;
    const double x = (static_cast<double>(i) - 800) / 3;
    values[i] += 0.92 * fast + 0.08 * slow + 110 * x * std::exp(-x * x / 2);
  }
  return values;
}

/// Points for a panel that has its zero at `zero` pixels and shows values within ±`limit`.
std::string points_of(const Column& values, double zero, double scale, double limit) {
  std::string points;
  for (std::size_t i = 0; i < values.size(); i += 2) {
    points +=
        fmt::format("{},{:.1f} ", 70 + i / 2, zero - scale * std::clamp(values[i], -limit, limit));
  }
  return points;
}

}  // namespace

int main() {
  namespace comparison = nwbstim::comparison;
  constexpr std::size_t width = 8;
  const Column recorded = simulated_trace();
  const nwbstim::Stimulus found =
      nwbstim::infer(nwbstim::make_trace(recorded, figure_rate)).stimulus;
  const Column described =
      nwbstim::render(found, {.rate = figure_rate, .n_samples = figure_samples});
  const comparison::Measurement trace = comparison::measure(recorded, 1 / figure_rate);
  const comparison::Settling settling(described, trace.rise);
  Column residual = trace.values;
  comparison::subtract(residual, described);
  Column means;
  Column above;
  Column below;
  for (std::size_t i = 0; i < residual.size(); ++i) {
    const comparison::Stretch window =
        comparison::Stretch{i, i}.widened(width / 2, residual.size());
    const auto mean = [&](const Column& values) {
      return comparison::RunningSum(values).mean(window.begin, window.end);
    };
    means.push_back(mean(residual));
    above.push_back(mean(settling.edge) +
                    std::hypot(trace.thresholds().level(width), mean(settling.creep)));
    below.push_back(-above.back());
  }
  fmt::print(
      R"svg(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 840 450" font-family="sans-serif" font-size="14">
<rect width="840" height="450" fill="white"/>
<polygon points="70,340 {}820,340" fill="#d4e8d0"/><polygon points="70,340 {}820,340" fill="#d4e8d0"/>
<g fill="none"><polyline points="{}" stroke="#888"/><polyline points="{}" stroke="#c8500a" stroke-width="1.5"/>
<polyline points="{}" stroke="#222"/></g>
<text x="70" y="20">A simulated trace (grey) with a creep and a spike, and its description (orange)</text>
<text x="70" y="245">The mean residual in windows of 8 samples (black), and its tolerance (green)</text>
<g text-anchor="end"><text x="62" y="205">0</text><text x="62" y="85">200 pA</text><text x="62" y="345">0</text>
<text x="62" y="265">40 pA</text><text x="62" y="425">−40 pA</text><text x="820" y="443">150 ms</text></g><text x="70" y="443">0 ms</text>
</svg>
)svg",
      points_of(above, 340, 2, 40), points_of(below, 340, 2, 40),
      points_of(recorded, 200, 0.6, 300), points_of(described, 200, 0.6, 300),
      points_of(means, 340, 2, 40));
}
