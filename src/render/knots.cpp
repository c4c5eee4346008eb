#include "render/knots.hpp"

#include <fmt/format.h>

#include <nwbstim/limits.hpp>

#include "render/phase.hpp"
#include "support/overloaded.hpp"

namespace nwbstim {
namespace {

class KnotCollector {
 public:
  KnotCollector(double from, double to) : from_(from), to_(to) {}

  void collect(const Node& node, double origin) {
    const double start = origin + node.start_time;
    std::visit(Overloaded{[](const formula::Unknown&) {},
                          [&](const formula::Segments& segments) {
                            const double cut = start + segments.duration;
                            for_each_segment(
                                segments, from_ - start, to_ - start,
                                [&](const formula::Segment& segment, double shift, std::size_t) {
                                  add(start + shift + segment.begin);
                                  add(std::min(start + shift + segment.end, cut));
                                });
                          },
                          [&](const formula::Oscillation& wave) {
                            add_grid(start, wave.duration, [&](double tau) {
                              // An eighth of a cycle, also where the frequency starts from nothing.
                              const double quickening = std::sqrt(std::abs(wave.dfdt)) +
                                                        std::abs(static_cast<double>(wave.growth));
                              return 1 / (8 * (std::abs(frequency_at(wave, tau)) + quickening));
                            });
                          },
                          [&](const formula::Curve& curve) {
                            add_grid(start, curve.duration, [&](double) { return curve.detail; });
                          },
                          [&](const formula::Held& held) {
                            const double rate = held_rate(node);
                            const double last = std::min(to_ - start, held.duration) * rate;
                            for (auto k = static_cast<std::int64_t>(
                                     std::clamp((from_ - start) * rate, 0.0, 1e18));
                                 static_cast<double>(k) < last; ++k) {
                              add(start + static_cast<double>(k) / rate);
                            }
                            add(start + held.duration);
                          },
                          [&](const formula::Combination& combination) {
                            if (combination.operation == Operation::absolute) {
                              collect_absolute(node, start);
                            } else {
                              collect_children(node, start);
                            }
                          }},
               *node.formula);
  }

  std::vector<double> finish() {
    std::ranges::sort(times_);
    std::vector<double> distinct{from_};
    for (const double time : times_) {
      if (time - distinct.back() >= time_slack && to_ - time >= time_slack) {
        distinct.push_back(time);
      }
    }
    distinct.push_back(to_);
    return distinct;
  }

 private:
  void add(double time) {
    if (++tried_ > 2 * limits::breakpoints) {
      throw CheckError(fmt::format(
          "the stimulus needs more than the limit of {} points; take a shorter stretch of it",
          limits::breakpoints));
    }
    if (time > from_ && time < to_) {
      times_.push_back(time);
    }
  }

  template <class Spacing>
  void add_grid(double start, double duration, const Spacing& spacing) {
    const double last = std::min(duration, to_ - start);
    double tau = std::max(0.0, from_ - start);
    while (tau < last) {
      add(start + tau);
      tau += spacing(tau);
    }
    add(start + duration);
  }

  void collect_children(const Node& node, double start) {
    for_each_child(node, start, from_, to_,
                   [&](const Node& child, double origin) { collect(child, origin); });
  }

  /// An absolute value has a corner wherever its sum crosses zero.
  void collect_absolute(const Node& node, double start) {
    KnotCollector inner(from_, to_);
    inner.tried_ = tried_;
    inner.collect_children(node, start);
    tried_ = inner.tried_;
    const std::vector<double> times = inner.finish();
    for (std::size_t i = 1; i < times.size(); ++i) {
      double low = times[i - 1];
      double high = times[i];
      const auto sum = [&, middle = (low + high) / 2](double time) {
        return sum_of_children(node, start, {time, middle});
      };
      if (const double before = sum(low); before * sum(high) < 0) {
        for (int round = 0; round < 60; ++round) {
          const double middle = (low + high) / 2;
          (sum(middle) * before > 0 ? low : high) = middle;
        }
        add(high);
      }
      add(times[i]);
    }
  }

  double from_;
  double to_;
  std::size_t tried_ = 0;
  std::vector<double> times_;
};

}  // namespace

std::vector<double> knots(const Node& root, double from, double to) {
  KnotCollector collector(from, to);
  collector.collect(root, 0);
  return collector.finish();
}

double last_change(const Node& node) {
  if (node.component && std::isfinite(node.component->end_time())) {
    return node.component->end_time();
  }
  double last = 0;
  for (const Node& child : node.children) {
    last = std::max(last, last_change(child));
  }
  const auto* combination = std::get_if<formula::Combination>(node.formula);
  return node.start_time + last + (combination != nullptr ? combination->last_onset() : 0);
}

}  // namespace nwbstim
