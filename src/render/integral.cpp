#include <array>
#include <nwbstim/pulses.hpp>

#include "render/knots.hpp"

namespace nwbstim {
namespace {

/// Adds up the areas of a waveform between two times.
struct Integrator {
  double from;
  double to;
  double sum = 0;
  double size = 0;  // of the areas, without their signs

  void add_area(double area) {
    sum += area;
    size += std::abs(area);
  }

  void add(const Node& node, double origin, double gain) {
    const double start = origin + node.start_time;
    const auto* combination = std::get_if<formula::Combination>(node.formula);
    if (combination != nullptr && combination->operation == Operation::sum) {
      for_each_child(node, start, from, to, [&](const Node& child, double at) {
        add(child, at, gain * combination->gain);
      });
    } else if (const auto* segments = std::get_if<formula::Segments>(node.formula)) {
      add_segments(*segments, start, gain);
    } else if (const auto* held = std::get_if<formula::Held>(node.formula)) {
      add_held(*held, node, start, gain);
    } else {
      add_curve(node, origin, gain);
    }
  }

  void add_segments(const formula::Segments& segments, double start, double gain) {
    for_each_segment(
        segments, from - start, to - start,
        [&](const formula::Segment& segment, double shift, std::size_t) {
          const double begin = std::max(segment.begin, from - start - shift);
          const double cut = std::min(segments.duration, to - start) - shift;
          const double end = cut < segment.end - time_slack ? cut : segment.end;
          if (end > begin) {
            add_area(gain * (end - begin) *
                     (segment.level + segment.slope * ((begin + end) / 2 - segment.begin)));
          }
        });
  }

  void add_held(const formula::Held& held, const Node& node, double start, double gain) {
    const double rate = held_rate(node);
    const double first = std::max(0.0, (from - start) * rate);
    const double last = std::min(held.duration, to - start) * rate;
    std::array<double, 1024> drawn{};
    for (auto k = static_cast<std::int64_t>(std::min(first, 1e15)), begin = k;
         static_cast<double>(k) < last; ++k) {
      const auto place = static_cast<std::size_t>(k - begin) % drawn.size();
      if (place == 0) {
        const double left = std::ceil(last) - static_cast<double>(k);
        node.values->read(k, std::span(drawn).first(
                                 static_cast<std::size_t>(std::min<double>(left, drawn.size()))));
      }
      const double share =
          std::min(static_cast<double>(k + 1), last) - std::max(static_cast<double>(k), first);
      add_area(gain * share / rate * (held.scale * drawn[place]));
    }
  }

  void add_curve(const Node& node, double origin, double gain) {
    // Gauss-Legendre with five points is good to 1e-13 over an eighth of a cycle. These are the
    // outer pairs of points, as offsets from the middle and weights.
    static const std::array<std::pair<double, double>, 2> rule{
        {{std::sqrt(5 - 2 * std::sqrt(10.0 / 7)) / 6, (322 + 13 * std::sqrt(70.0)) / 900},
         {std::sqrt(5 + 2 * std::sqrt(10.0 / 7)) / 6, (322 - 13 * std::sqrt(70.0)) / 900}}};
    const double begin = std::max(from - origin, node.component->begin_time());
    const double end = std::min(to - origin, node.component->end_time());
    const std::vector<double> times = end > begin ? knots(node, begin, end) : std::vector<double>{};
    for (std::size_t i = 1; i < times.size(); ++i) {
      const Stretch stretch{node, times[i - 1], times[i]};
      const double middle = stretch.at_share(0.5);
      double mean = middle;
      for (const auto& [offset, weight] : rule) {
        mean += weight *
                (stretch.at_share(0.5 - offset) + stretch.at_share(0.5 + offset) - 2 * middle) / 2;
      }
      add_area(gain * mean * (stretch.end - stretch.begin));
    }
  }
};

}  // namespace

double integral(const Stimulus& stimulus, Seconds from, Seconds to) {
  if (!std::isfinite(std::min<double>(to, stimulus.end_time()))) {
    throw InputError("a stimulus without end has no integral; say where to stop");
  }
  Integrator integrator{from, to};
  integrator.add(Node(stimulus), 0, 1);
  // Balanced phases leave only the rounding of their times.
  return std::abs(integrator.sum) < 1e-10 * integrator.size ? 0 : integrator.sum;
}

}  // namespace nwbstim
