#include "plot/axis.hpp"

#include <fmt/format.h>

namespace nwbstim::plot {
namespace {

/// 1, 2 or 5 times a power of ten, and at least `least`.
double round_step(double least) {
  const double decade = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * decade >= least * (1 - 1e-9)) {
      return factor * decade;
    }
  }
  return 10 * decade;
}

/// To two digits of `size`. A value that is round to three, such as 125, was meant, and stays.
double round_up(double value, double size) {
  const double step = std::pow(10.0, std::floor(std::log10(size / 2)) - 1);
  const double tenths = 10 * value / step;
  return std::abs(tenths - std::round(tenths)) < 1e-3 ? value : step * std::ceil(value / step);
}

void add_tick(Axis& axis, double value, int digits) {
  const double shown = std::abs(value) < 1e-4 * axis.range.size() ? 0 : value / axis.unit.size;
  axis.ticks.push_back({value, typeset(fmt::format("{:.{}g}", shown, digits))});
}

void add_round_ticks(Axis& axis, double step) {
  const double first = std::ceil(axis.range.low / step - 1e-6);
  for (int i = 0; i < 20 && first + i <= axis.range.high / step + 1e-6; ++i) {
    add_tick(axis, (first + i) * step, 9);
  }
}

}  // namespace

Axis time_axis(double duration, double left, double right) {
  Axis axis{{0, duration}, shown_unit(duration, "s"), {}, left, right};
  add_round_ticks(axis, round_step(duration / 10));
  return axis;
}

Axis value_axis(Range values, std::string_view unit, int n_ticks, double bottom, double top) {
  const bool is_flat = values.size() <= 1e-6 * values.magnitude();
  if (is_flat || n_ticks == 0) {
    values.add(0);
  }
  Axis axis{values, shown_unit(values.magnitude(), unit), {}, bottom, top};
  if (!std::isnormal(values.size())) {
    axis.range = {-1, 1};
    add_tick(axis, 0, 1);
  } else if (n_ticks == 0) {
    axis.range = {-round_up(-values.low, values.size()), round_up(values.high, values.size())};
    add_tick(axis, axis.range.low, 4);
    if (std::min(-axis.range.low, axis.range.high) > 0.3 * axis.range.size()) {
      add_tick(axis, 0, 1);
    }
    add_tick(axis, axis.range.high, 4);
  } else {
    // An end that nearly reaches a tick is taken out to it.
    const double step = round_step(values.size() / n_ticks);
    axis.range.add(step * std::floor(values.low / step + 0.55));
    axis.range.add(step * std::ceil(values.high / step - 0.55));
    add_round_ticks(axis, step);
  }
  return axis;
}

}  // namespace nwbstim::plot
