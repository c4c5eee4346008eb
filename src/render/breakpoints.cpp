#include <fmt/format.h>

#include <nwbstim/breakpoints.hpp>
#include <nwbstim/limits.hpp>
#include <nwbstim/shapes/tabulated.hpp>

#include "render/knots.hpp"

namespace nwbstim {
namespace {

struct Point {
  double time;
  double value;
};

void check_point_count(std::size_t count) {
  if (count > limits::breakpoints) {
    throw CheckError(
        fmt::format("the stimulus needs more than the limit of {} points; allow a larger tolerance",
                    limits::breakpoints));
  }
}

/// Builds a line through points, and leaves out each that adds nothing.
class Polyline {
 public:
  /// Values that differ by no more than `rounding` are the same.
  explicit Polyline(double rounding) : rounding_(rounding) {}

  void add(Point point) {
    point.value = std::abs(point.value) <= rounding_ ? 0 : point.value;
    if (!points.empty() &&
        std::abs(point.value - points.back().value) <= rounding_ + blur(point.time)) {
      if (point.time == points.back().time) {
        return;
      }
      point.value = std::abs(point.value - points.back().value) <= rounding_ ? points.back().value
                                                                             : point.value;
    }
    if (points.size() >= 2 && is_on_the_way(points[points.size() - 2], points.back(), point)) {
      points.pop_back();
    }
    points.push_back(point);
    check_point_count(points.size());
  }

  std::vector<Point> points;

 private:
  /// How far the last slope moves a value within the rounding of a time.
  [[nodiscard]] double blur(double time) const {
    if (points.size() < 2 || points.back().time == points[points.size() - 2].time) {
      return 0;
    }
    const Point& before = points[points.size() - 2];
    return 1e-15 * std::abs(time * (points.back().value - before.value) /
                            (points.back().time - before.time));
  }

  [[nodiscard]] bool is_on_the_way(Point a, Point b, Point c) const {
    return a.time < b.time && b.time < c.time &&
           std::abs(a.value + (c.value - a.value) * (b.time - a.time) / (c.time - a.time) -
                    b.value) <= rounding_;
  }

  double rounding_;
};

/// Adds the points after `from`, halving the stretch until a straight line is close enough.
void follow_curve(const Stretch& curve, Point from, Point to, double tolerance, Polyline& line) {
  const auto off_at = [&](double share) {
    return std::abs(curve(from.time + share * (to.time - from.time)) -
                    (from.value + share * (to.value - from.value)));
  };
  // Between the probes a smooth curve may stray a little further than at them.
  if (to.time - from.time > 2 * time_slack &&
      std::max({off_at(0.25), off_at(0.5), off_at(0.75)}) > 0.8 * tolerance) {
    const double time = (from.time + to.time) / 2;
    const Point middle{time, curve(time)};
    follow_curve(curve, from, middle, tolerance, line);
    follow_curve(curve, middle, to, tolerance, line);
  } else {
    line.add(to);
  }
}

/// Steps that stay within `tolerance` of the line.
Breakpoints staircase(const std::vector<Point>& line, double tolerance, const std::string& unit) {
  Breakpoints held(Interpolation::hold, unit);
  const auto hold = [&](double time, double value) {
    if (held.size() == 0 || value != held.values().back()) {
      held.append(time, value);
    }
  };
  for (std::size_t i = 1; i < line.size(); ++i) {
    const auto [from, to] = std::pair(line[i - 1], line[i]);
    const double rise = to.value - from.value;
    const double steps = to.time == from.time ? 0
                         : rise == 0          ? 1
                                              : std::ceil(std::abs(rise) / (2 * tolerance));
    check_point_count(held.size() + static_cast<std::size_t>(std::min(steps, 1e12)));
    for (std::size_t step = 0; step < static_cast<std::size_t>(steps); ++step) {
      const auto k = static_cast<double>(step);
      hold(from.time + (to.time - from.time) * k / steps, from.value + rise * (k + 0.5) / steps);
    }
  }
  hold(line.back().time, line.back().value);
  return held;
}

}  // namespace

void Breakpoints::append(Seconds time, double value) {
  if (!std::isfinite(time) || !std::isfinite(value) || (!times_.empty() && time < times_.back())) {
    throw InputError(fmt::format("the point ({} s, {}) must be finite, and not before the last one",
                                 time.value, value));
  }
  times_.push_back(time);
  values_.push_back(value);
}

Component Breakpoints::to_component(std::string name, std::optional<Seconds> end) const {
  const bool held = interpolation_ == Interpolation::hold;
  const bool ends_in_step = size() < 2 || held || times_[size() - 2] == times_.back();
  if (size() == 0 || (!end && ends_in_step && values_.back() != 0)) {
    throw InputError(size() == 0
                         ? "there are no points"
                         : "the last value is held without end; say when the component ends");
  }
  const double start = std::min(0.0, times_.front());
  Piecewise shape{.name = std::move(name),
                  .start_time = start,
                  .times = times_,
                  .values = values_,
                  .interpolation = held ? "hold" : "linear"};
  for (double& time : shape.times) {
    time -= start;
  }
  // A list that is zero throughout has one point, and no length of its own.
  if (end || shape.times.back() == 0) {
    shape.duration = end ? *end - start : time_slack;
  }
  Component::Draft draft = Component(std::move(shape)).draft();
  draft.unit = unit_;
  return Component(std::move(draft));
}

Breakpoints breakpoints(const Stimulus& stimulus, const BreakpointOptions& options) {
  if (options.tolerance && !(*options.tolerance > 0)) {
    throw InputError(fmt::format("the tolerance is {}, but must be above 0", *options.tolerance));
  }
  const Node root(stimulus);
  const double from = std::min(0.0, stimulus.begin_time());
  const double last = last_change(root);
  const double to = std::max(from, std::min<double>(last, options.until.value_or(last)));
  const std::vector<double> times = knots(root, from, to);
  const double final_value = evaluate(root, 0, {to, to + time_slack});
  double largest = std::abs(final_value);
  for (std::size_t i = 1; i < times.size(); ++i) {
    const Stretch stretch{root, times[i - 1], times[i]};
    largest = std::max({largest, std::abs(stretch.at_share(0)), std::abs(stretch.at_share(0.5)),
                        std::abs(stretch.at_share(1))});
  }
  const bool held = options.interpolation == Interpolation::hold;
  const double tolerance =
      std::max(options.tolerance.value_or(1e-3 * largest), 1e-11 * largest) / (held ? 2 : 1);

  Polyline line(1e-13 * largest);
  for (std::size_t i = 1; i < times.size() && to > from; ++i) {
    const Stretch stretch{root, times[i - 1], times[i]};
    const Point first{stretch.begin, stretch(stretch.begin)};
    line.add(first);
    follow_curve(stretch, first, {stretch.end, stretch(stretch.end)}, tolerance, line);
  }
  line.add({to, final_value});
  auto& points = line.points;
  if (points.size() >= 2 && points.back().value == points[points.size() - 2].value) {
    points.pop_back();  // the last value is kept anyway
  }
  if (held) {
    return staircase(points, tolerance, stimulus.unit());
  }
  Breakpoints result(Interpolation::linear, stimulus.unit());
  for (const auto& [time, value] : points) {
    result.append(time, value);
  }
  return result;
}

}  // namespace nwbstim
