// Evaluates a stimulus at one time.
#include <fmt/format.h>

#include <numbers>

#include "render/node.hpp"
#include "render/phase.hpp"

namespace nwbstim {
namespace {

/// The value of a formula that starts at `start`.
struct Evaluator {
  const Node& node;
  double start;
  Instant instant;

  [[nodiscard]] bool within(double duration) const {
    return instant.selector >= start && instant.selector < start + duration;
  }

  double operator()(const formula::Unknown& /*never prepared*/) const { return 0; }

  double operator()(const formula::Segments& segments) const {
    double value = 0;
    if (within(segments.duration)) {
      const double tau = instant.selector - start;
      // Where rounding lets two touching segments both claim the time, the later one has it.
      for_each_segment(
          segments, tau, tau, [&](const formula::Segment& segment, double shift, std::size_t) {
            if (tau >= shift + segment.begin && tau < shift + segment.end) {
              value =
                  segment.level + segment.slope * (instant.time - start - shift - segment.begin);
            }
          });
    }
    return value;
  }

  double operator()(const formula::Oscillation& wave) const {
    const DoubleDouble tau = DoubleDouble::sum(instant.time, -start);
    return within(wave.duration)
               ? wave.amplitude * std::sin(2 * std::numbers::pi * Phase(wave).at(tau))
               : 0;
  }

  double operator()(const formula::Curve& curve) const {
    return within(curve.duration) ? curve.value(instant.time - start) : 0;
  }

  double operator()(const formula::Held& held) const {
    if (!within(held.duration)) {
      return 0;
    }
    const double tau = instant.selector - time_slack - start;
    double value = 0;
    node.values->read(
        static_cast<std::int64_t>(std::max(0.0, std::floor(tau * held_rate(node) + 1e-6))),
        {&value, 1});
    return held.scale * value;
  }

  double operator()(const formula::Combination& combination) const {
    if (combination.operation == Operation::product) {
      double product = 1;
      for (const Node& factor : node.children) {
        product *= evaluate(factor, start, instant);
      }
      return product;
    }
    const double sum = sum_of_children(node, start, instant);
    return combination.operation == Operation::absolute ? std::abs(sum) : combination.gain * sum;
  }
};

}  // namespace

double held_rate(const Node& node) {
  const double rate = std::get<formula::Held>(*node.formula).sample_rate;
  if (rate == 0) {
    throw InputError(fmt::format("\"{}\" needs a sample_rate to have a value between samples",
                                 node.component->name()));
  }
  return rate;
}

double sum_of_children(const Node& node, double start, Instant instant) {
  double sum = 0;
  for_each_child(
      node, start, instant.selector - time_slack, instant.selector + time_slack,
      [&](const Node& child, double origin) { sum += evaluate(child, origin, instant); });
  return sum;
}

double evaluate(const Node& node, double origin, Instant instant) {
  return std::visit(Evaluator{node, origin + node.start_time, instant}, *node.formula) + 0.0;
}

}  // namespace nwbstim
