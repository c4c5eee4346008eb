#include "formats/waveforms/clock.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/error.hpp>
#include <nwbstim/rounding.hpp>

#include "formats/waveforms/heading.hpp"
#include "formats/waveforms/rows.hpp"

namespace nwbstim::waveforms {
namespace {

/// The intervals between samples that agree with every time.
struct Spacing {
  double low = 0;
  double high = HUGE_VAL;

  [[nodiscard]] bool exists() const { return low > 0 && low <= high && std::isfinite(high); }
  [[nodiscard]] double middle() const { return (low + high) / 2; }
  [[nodiscard]] bool holds(double interval) const { return interval >= low && interval <= high; }
  [[nodiscard]] Spacing times(double scale) const { return {low * scale, high * scale}; }
};

Spacing spacing_within(std::span<const double> times, const Precision& rounding) {
  const auto slack = [&](double time) {
    // The last term is for times that were summed up step by step.
    return rounding.step / 2 + (rounding.relative + 0x1p-51) * std::abs(time) +
           1e-10 * std::abs(time - times[0]);
  };
  const double origin_slack = times[0] == 0 ? 0 : slack(times[0]);
  Spacing spacing;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const double elapsed = times[i] - times[0];
    const double error = slack(times[i]) + origin_slack;
    spacing.low = std::max(spacing.low, (elapsed - error) / static_cast<double>(i));
    spacing.high = std::min(spacing.high, (elapsed + error) / static_cast<double>(i));
  }
  return spacing;
}

/// Rounding makes uneven steps all along. Just a few of them are samples that were left out.
bool has_gaps(std::span<const double> times, double interval) {
  std::size_t long_steps = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] <= times[i - 1]) {
      return false;
    }
    long_steps += times[i] - times[i - 1] > 1.25 * interval ? 1 : 0;
  }
  return long_steps > 0 && long_steps < 8;
}

std::optional<Spacing> uniform_spacing(const TimeColumn& column) {
  if (const Spacing exact = spacing_within(column.times, {}); exact.exists()) {
    return exact;
  }
  const Spacing rounded = spacing_within(column.times, column.rounding);
  return rounded.exists() && !has_gaps(column.times, rounded.middle()) ? std::optional(rounded)
                                                                       : std::nullopt;
}

/// The rate, or one over the interval, with the fewest digits.
double roundest_rate(const Spacing& seconds) {
  for (int digits = 1; digits < 16; ++digits) {
    if (const double rate = round_decimal(1 / seconds.middle(), 0, digits);
        seconds.holds(1 / rate)) {
      return rate;
    }
    if (const double interval = round_decimal(seconds.middle(), 0, digits);
        seconds.holds(interval)) {
      const double rate = 1 / interval;
      const double round = round_decimal(rate, 0, 12);
      return std::abs(round / rate - 1) < 0x1p-50 ? round : rate;
    }
  }
  return 1 / seconds.middle();
}

/// Lets 33333 pass for an interval of 30 µs.
bool agrees(const Spacing& seconds, double rate) {
  return seconds.holds(1 / rate) || std::abs(seconds.middle() * rate - 1) < 1e-4;
}

void check_order(const TimeColumn& column, bool may_repeat) {
  const auto& times = column.times;
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (!std::isfinite(times[i])) {
      throw InputError(fmt::format("{}: the time is missing", column.place_of_sample(i)));
    }
    if (i > 0 && (times[i] < times[i - 1] || (times[i] == times[i - 1] && !may_repeat))) {
      throw InputError(fmt::format(
          "{}: the time {} follows {}; times must rise, with each sweep in a column of its own",
          column.place_of_sample(i), times[i], times[i - 1]));
    }
  }
}

Trace clock_from_rate_alone(const TimeColumn& column, std::optional<double> rate) {
  if (!rate) {
    throw InputError(
        fmt::format("{}: the file does not give the unit of its times; give it with `time_unit`, "
                    "such as s or ms",
                    column.where));
  }
  if (!fits_rate(column, *rate)) {
    throw InputError(fmt::format(
        "{}: the times do not fit `rate` {} in s, ms or µs; give `time_unit` instead, or name the "
        "columns in a header if the first is a series",
        column.where, format_quantity(*rate, "Hz")));
  }
  return {.rate = *rate};
}

}  // namespace

bool looks_like_time(std::span<const double> values) {
  std::size_t rises = 0;
  std::size_t falls = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    rises += values[i] > values[i - 1] ? 1 : 0;
    falls += values[i] < values[i - 1] ? 1 : 0;
  }
  return rises > 20 * falls &&
         (rises + 1 == values.size() || (rises > 8 && rises > values.size() / 20));
}

bool fits_rate(const TimeColumn& column, double rate) {
  const std::optional<Spacing> spacing = uniform_spacing(column);
  return column.times.size() == 1 ||
         (spacing &&
          std::ranges::any_of(std::initializer_list<double>{1, 1e-3, 1e-6, 1 / rate},
                              [&](double s) { return agrees(spacing->times(s), rate); }));
}

Trace clock_of(const TimeColumn& column, const WaveformOptions& options) {
  check_order(column, /*may_repeat=*/true);
  const auto unit = settle_unit(column.unit, options.time_unit, "`time_unit`", column.where);
  if (!unit) {
    return clock_from_rate_alone(column, options.rate);
  }
  if (unit->symbol != "s") {
    throw InputError(fmt::format(
        "{}: {} is not a unit of time; give one with `time_unit`, such as ms", column.where,
        quoted_cell(options.time_unit.empty() ? column.unit : options.time_unit)));
  }
  if (const std::optional<Spacing> spacing = uniform_spacing(column)) {
    const Spacing seconds = spacing->times(unit->scale());
    const double rate = roundest_rate(seconds);
    if (!std::isnormal(rate)) {
      throw InputError(fmt::format("{}: the times give a rate of {} Hz", column.where, rate));
    }
    if (options.rate && !agrees(seconds, *options.rate)) {
      throw InputError(fmt::format(
          "{}: the times give a rate of {}, but `rate` is {}; leave it out", column.where,
          format_quantity(rate, "Hz"), format_quantity(*options.rate, "Hz")));
    }
    return {.rate = options.rate && seconds.holds(1 / *options.rate) ? *options.rate : rate};
  }
  check_order(column, /*may_repeat=*/false);
  if (options.rate && column.times.size() > 1) {
    throw InputError(
        fmt::format("{}: the times are not evenly spaced; leave `rate` out", column.where));
  }
  if (options.rate) {
    return {.rate = *options.rate};
  }
  std::vector<double> seconds(column.times.begin(), column.times.end());
  for (double& time : seconds) {
    time = (time - column.times[0]) * unit->scale();
  }
  // A Trace of the times as values lends its reader.
  return {.read_times = make_trace(std::move(seconds), 1.0).read_samples};
}

Trace clock_of(const WaveformOptions& options, std::string_view source) {
  if (!options.rate) {
    throw InputError(fmt::format(
        "{}: has no column of times; give the sampling rate with `rate`, such as 20kHz", source));
  }
  return {.rate = *options.rate};
}

}  // namespace nwbstim::waveforms
