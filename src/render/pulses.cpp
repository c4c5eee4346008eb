#include <nwbstim/pulses.hpp>

#include "render/node.hpp"

namespace nwbstim {
namespace {

struct PulseWalk {
  const std::function<void(const Pulse&, const Component&)>& visit;
  double until;
  double gain = 1;
  const Node* shaper = nullptr;  // the outermost product or absolute value on the way
  double shaper_origin = 0;
  bool is_at_event = false;  // whether a random train plays this

  void walk(const Node& node, double origin) const {
    const double start = origin + node.start_time;
    if (const auto* segments = std::get_if<formula::Segments>(node.formula);
        segments != nullptr && segments->are_pulses) {
      for_each_segment(*segments, 0, until - start,
                       [&](const formula::Segment& segment, double shift, std::size_t) {
                         const double left = segments->duration - shift - segment.begin;
                         const double length = segment.end - segment.begin;
                         report(node, {start + shift + segment.begin,
                                       left < length - time_slack ? left : length, segment.level});
                       });
    } else if (const auto* combination = std::get_if<formula::Combination>(node.formula)) {
      PulseWalk inner = *this;
      if (shaper == nullptr) {
        inner.gain *= combination->gain;
        inner.shaper = combination->operation == Operation::sum ? nullptr : &node;
        inner.shaper_origin = origin;
      }
      inner.is_at_event = is_at_event || combination->events;
      for_each_child(node, start, -formula::forever, until,
                     [&](const Node& child, double at) { inner.walk(child, at); });
    } else if (is_at_event) {
      const Component& event = *node.component;
      const Value* amplitude = find(event.parameters(), "amplitude");
      const double length = std::min(event.end_time(), until - origin) - event.start_time();
      const double middle = start + length / 2;
      report(
          node,
          {start, std::isfinite(event.end_time()) ? event.end_time() - event.start_time() : length,
           amplitude != nullptr ? as_number(*amplitude).value_or(0)
                                : evaluate(node, origin, {middle, middle})});
    }
  }

  void report(const Node& node, Pulse pulse) const {
    if (shaper != nullptr) {
      const double middle = pulse.time + pulse.duration / 2;
      pulse.amplitude = evaluate(*shaper, shaper_origin, {middle, middle});
    }
    pulse.amplitude *= gain;
    if (pulse.duration > time_slack && pulse.time < until - time_slack &&
        (shaper == nullptr || pulse.amplitude != 0)) {
      visit(pulse, *node.component);
    }
  }
};

}  // namespace

void for_each_pulse(const Stimulus& stimulus,
                    const std::function<void(const Pulse&, const Component&)>& visit,
                    Seconds until) {
  PulseWalk{visit, until}.walk(Node(stimulus), 0);
}

std::vector<Pulse> pulses(const Stimulus& stimulus) {
  std::vector<Pulse> all;
  for_each_pulse(stimulus, [&](const Pulse& pulse, const Component&) { all.push_back(pulse); });
  std::ranges::stable_sort(all, {}, &Pulse::time);
  return all;
}

}  // namespace nwbstim
