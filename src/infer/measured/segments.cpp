#include "infer/measured/segments.hpp"

namespace nwbstim::inference {
namespace {

constexpr double slope_penalty = 0.5;  // of that of a segment

/// A last segment that may yet turn out best, and the cost of all before it.
struct Opening {
  std::size_t step = 0;
  double before = 0;
  LineFit fit{};
  double cost = 0;
};

/// One that is a whole penalty behind can never catch up. Of the rest the newest stay, which have
/// had no time to prove themselves, and the best.
void prune(std::vector<Opening>& openings, double limit) {
  constexpr std::ptrdiff_t newest = 8;
  constexpr std::ptrdiff_t most = 18;
  std::erase_if(openings, [&](const Opening& opening) { return opening.cost > limit; });
  if (std::ssize(openings) > most) {
    openings.erase(
        std::ranges::max_element(openings.begin(), openings.end() - newest, {}, &Opening::cost));
  }
}

/// Without the samples at its ends that are left out.
Stretch trimmed(Stretch stretch, const Column& values) {
  while (stretch.size() > 1 && std::isnan(values[stretch.begin])) {
    ++stretch.begin;
  }
  while (stretch.size() > 1 && std::isnan(values[stretch.end - 1])) {
    --stretch.end;
  }
  return stretch;
}

}  // namespace

LineFit fit_line(std::span<const double> values, Stretch stretch) {
  // In two passes, which need no division for each sample.
  LineFit fit;
  for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
    if (!std::isnan(values[i])) {
      fit = {fit.n + 1, fit.mean_x + static_cast<double>(i), fit.mean_y + values[i]};
    }
  }
  fit.mean_x /= std::max(fit.n, 1.0);
  fit.mean_y /= std::max(fit.n, 1.0);
  for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
    if (!std::isnan(values[i])) {
      const double x = static_cast<double>(i) - fit.mean_x;
      fit.xx += x * x;
      fit.xy += x * (values[i] - fit.mean_y);
      fit.yy += square(values[i] - fit.mean_y);
    }
  }
  return fit;
}

double segment_penalty(const Measurement& measurement) {
  const auto n = static_cast<double>(measurement.values.size());
  return (22 + std::log(n)) * measurement.noise.long_run;
}

std::vector<Segment> best_segments(const Measurement& measurement) {
  const Column& values = measurement.clean;
  const auto stride = static_cast<std::size_t>(std::clamp(0.5e-3 / measurement.interval, 1.0, 4.0));
  const std::size_t steps = (values.size() + stride - 1) / stride;
  const double penalty = segment_penalty(measurement);
  const auto is_sloped = [&](const LineFit& fit) {
    return fit.n >= 4 && fit.yy - fit.squares() > slope_penalty * penalty;
  };
  std::vector<std::size_t> last_opening(steps);
  std::vector<Opening> openings;
  double best = 0;
  for (std::size_t step = 0; step < steps; ++step) {
    const LineFit block =
        fit_line(values, {step * stride, std::min(values.size(), (step + 1) * stride)});
    if (block.n == 0 && step > 0) {
      last_opening[step] = last_opening[step - 1];
      continue;
    }
    openings.push_back({step, best + penalty});
    best = INFINITY;
    for (Opening& opening : openings) {
      opening.fit.add(block);
      const LineFit& fit = opening.fit;
      opening.cost =
          opening.before + (is_sloped(fit) ? fit.squares() + slope_penalty * penalty : fit.yy);
      last_opening[step] = opening.cost < best ? opening.step : last_opening[step];
      best = std::min(best, opening.cost);
    }
    prune(openings, best + (1 + slope_penalty) * penalty);
  }
  std::vector<Segment> segments;
  for (std::size_t end = steps; end > 0; end = last_opening[end - 1]) {
    const Stretch stretch{last_opening[end - 1] * stride, std::min(values.size(), end * stride)};
    if (const LineFit fit = fit_line(values, stretch); fit.n > 0) {
      segments.push_back({trimmed(stretch, values), fit, is_sloped(fit)});
    }
  }
  std::ranges::reverse(segments);
  return segments;
}

}  // namespace nwbstim::inference
