#include "infer/measured/drift.hpp"

namespace nwbstim::inference {
namespace {

struct Knot {
  double at = 0;  ///< in samples
  double level = 0;
};

/// The fits of the blocks that a flat cell has room for, if few of their samples are left out.
std::vector<LineFit> blocks_of(const Cell& cell, const Column& values) {
  const std::size_t width = std::max<std::size_t>(values.size() / 32, 64);
  const std::size_t n = cell.sloped ? 0 : cell.size() / width;
  std::vector<LineFit> blocks;
  for (std::size_t k = 0; k < n; ++k) {
    const LineFit block = fit_line(
        values, {cell.begin + cell.size() * k / n, cell.begin + cell.size() * (k + 1) / n});
    if (2 * block.n > static_cast<double>(width)) {
      blocks.push_back(block);
    }
  }
  return blocks;
}

/// Whether the blocks of each cell differ by much more than noise makes them.
bool surely_drifts(const Measurement& measurement, const std::vector<Cell>& cells) {
  double chi_square = 0;
  double degrees = 0;
  for (const Cell& cell : cells) {
    LineFit means;
    for (const LineFit& block : blocks_of(cell, measurement.clean)) {
      means.add({block.n, block.mean_x, block.mean_y});
      ++degrees;
    }
    chi_square += means.yy / measurement.noise.long_run;
  }
  return chi_square > 2 * degrees + 20;
}

/// The baseline follows the means within each flat cell, and their common slope between cells.
std::vector<Knot> baseline_knots(const Column& values, const std::vector<Cell>& cells) {
  LineFit all;
  for (const Cell& cell : cells) {
    const LineFit fit = cell.sloped ? LineFit{} : fit_line(values, cell);
    all.xx += fit.xx;
    all.xy += fit.xy;
  }
  std::vector<Knot> knots{{}};
  const auto carried_to = [&](double at) {
    return Knot{at, knots.back().level + all.slope() * (at - knots.back().at)};
  };
  for (const Cell& cell : cells) {
    std::optional<double> stimulus;
    for (const LineFit& block : blocks_of(cell, values)) {
      stimulus = stimulus.value_or(block.mean_y - carried_to(block.mean_x).level);
      knots.push_back({block.mean_x, block.mean_y - *stimulus});
    }
  }
  knots.push_back(carried_to(static_cast<double>(values.size())));
  return knots;
}

}  // namespace

double estimate_wander(std::span<const double> values, const std::vector<Cell>& cells,
                       const Noise& noise) {
  constexpr std::size_t narrowest = 64;
  double most = 0;
  for (std::size_t width = values.size() / 16, k = 0; k < 4 && width >= narrowest; ++k) {
    Column changes;
    for (const Cell& cell : cells) {
      for (std::size_t i = cell.begin; i + 2 * width <= cell.end; i += width / 3) {
        changes.push_back(std::abs(mean_of(values.subspan(i + width, width)) -
                                   mean_of(values.subspan(i, width))));
      }
    }
    std::erase_if(changes, [](double change) { return std::isnan(change); });
    const double by_noise = 2 * square(noise.error(static_cast<double>(width)));
    if (changes.size() >= 16) {
      most = std::max(most, square(median(changes) / 0.6745) - 1.5 * by_noise);
    }
    width /= k == 0 ? 2 : 4;
  }
  return std::min(std::sqrt(most), noise.sigma / 2);
}

void subtract_drift(Measurement& measurement, const std::vector<Cell>& cells) {
  if (!surely_drifts(measurement, cells)) {
    return;
  }
  const std::vector<Knot> knots = baseline_knots(measurement.clean, cells);
  Column baseline(measurement.values.size());
  for (std::size_t i = 0, k = 0; i < baseline.size(); ++i) {
    const auto at = static_cast<double>(i);
    k += at >= knots[k + 1].at ? 1 : 0;
    baseline[i] = std::lerp(knots[k].level, knots[k + 1].level,
                            (at - knots[k].at) / (knots[k + 1].at - knots[k].at));
  }
  const auto [low, high] = range_of(baseline);
  const double mean = mean_of(baseline);
  // A small step is in the baseline too, but makes no wander.
  Noise noise = measurement.noise;
  noise.wander = std::max(noise.wander, estimate_wander(baseline, {{{0, baseline.size()}}}, noise));
  const double by_chance = 2.6 * noise.error(static_cast<double>(baseline.size()) / 16);
  if (noise.wander < std::max(noise.sigma / 10, by_chance) ||
      std::max(high - mean, mean - low) > noise.drift()) {
    return;
  }
  for (std::size_t i = 0; i < baseline.size(); ++i) {
    measurement.values[i] -= baseline[i] - mean;
    measurement.clean[i] -= baseline[i] - mean;
  }
}

}  // namespace nwbstim::inference
