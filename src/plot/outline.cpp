#include "plot/outline.hpp"

#include <algorithm>

namespace nwbstim::plot {
namespace {

constexpr std::int64_t largest_block = 1 << 20;
constexpr std::size_t corners_per_stretch = 14;
/// So few that each can be seen, so a staircase is not drawn as a slope.
constexpr std::int64_t few_samples = 64;
/// Shares of the range: what no screen shows, and what is only texture.
constexpr double fine_tolerance = 1e-4;
constexpr double coarse_tolerance = 1e-2;

/// A point that knows which sample it is.
struct Sample {
  std::int64_t index;
  double time;
  double value;
};

double time_at(const Trace& trace, std::int64_t index) {
  double time = 0;
  if (trace.rate > 0) {
    return static_cast<double>(index) / trace.rate;
  }
  trace.read_times(index, {&time, 1});
  return time;
}

/// The first sample at or after `time`.
std::int64_t sample_at(const Trace& trace, double time) {
  std::int64_t low = 0;
  for (std::int64_t high = trace.n_samples; low < high;) {
    const std::int64_t middle = low + (high - low) / 2;
    if (time_at(trace, middle) < time) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/// Appends the samples where the line must bend to stay within `tolerance` of all of them. It
/// narrows the fan of slopes from the last corner until a sample falls outside. False, and nothing
/// is appended, if that takes more than `most` corners.
bool append_corners(std::span<const Sample> run, double tolerance, std::size_t most,
                    std::vector<Sample>& out) {
  const std::size_t start = out.size();
  out.push_back(run[0]);
  Range fan{-HUGE_VAL, HUGE_VAL};
  for (std::size_t i = 1; i < run.size(); ++i) {
    double elapsed = run[i].time - out.back().time;
    double rise = run[i].value - out.back().value;
    const bool fits = rise >= fan.low * elapsed && rise <= fan.high * elapsed;
    if (!fits && out.back().index != run[i - 1].index) {
      if (out.size() - start >= most) {
        out.resize(start);
        return false;
      }
      out.push_back(run[i - 1]);
      fan = {-HUGE_VAL, HUGE_VAL};
      elapsed = run[i].time - out.back().time;
      rise = run[i].value - out.back().value;
    }
    fan = {std::max(fan.low, (rise - tolerance) / elapsed),
           std::min(fan.high, (rise + tolerance) / elapsed)};
  }
  if (run.size() > 1) {
    out.push_back(run.back());
  }
  return true;
}

/// `run` has no gap.
void append_run(std::span<const Sample> run, double scale, std::vector<Sample>& out) {
  const auto [lowest, highest] = std::ranges::minmax_element(run, {}, &Sample::value);
  const double spread = highest->value - lowest->value;
  if (append_corners(run, fine_tolerance * scale, corners_per_stretch, out)) {
    return;
  }
  const auto start = std::ssize(out);
  if (spread > 10 * coarse_tolerance * scale) {
    append_corners(run, coarse_tolerance * scale, corners_per_stretch, out);
  }
  out.push_back(*lowest);
  out.push_back(*highest);
  std::ranges::sort(out.begin() + start, out.end(), {}, &Sample::index);
  out.erase(std::ranges::unique(out.begin() + start, out.end(), {}, &Sample::index).begin(),
            out.end());
}

bool is_gap(const Sample& sample) { return !std::isfinite(sample.value); }

/// Calls `on_run` for each run of recorded samples, and appends one NaN for each gap.
template <class OnRun>
void for_each_run(std::span<const Sample> samples, std::vector<Sample>& out, OnRun on_run) {
  for (auto at = samples.begin(); at != samples.end();) {
    const auto gap = std::find_if(at, samples.end(), is_gap);
    if (gap != at) {
      on_run(std::span(at, gap));
    }
    if (gap != samples.end() && !out.empty() && !is_gap(out.back())) {
      out.push_back({gap->index, gap->time, std::nan("")});
    }
    at = std::find_if_not(gap, samples.end(), is_gap);
  }
}

void append_stretch(std::vector<Sample>& stretch, double scale, std::vector<Sample>& out) {
  const std::size_t start = out.size();
  for_each_run(stretch, out, [&](auto run) { append_run(run, scale, out); });
  if (out.size() - start > 3 * corners_per_stretch) {  // too many gaps to show each
    out.resize(start);
    std::erase_if(stretch, is_gap);
    append_run(stretch, scale, out);
  }
}

/// Samples `first` to `end` of a trace.
struct Window {
  const Trace& trace;
  std::int64_t first;
  std::int64_t end;

  [[nodiscard]] Range range() const {
    Range range;
    std::vector<double> values;
    for (std::int64_t at = first; at < end; at += std::ssize(values)) {
      values.resize(static_cast<std::size_t>(std::min<std::int64_t>(1 << 16, end - at)));
      trace.read_samples(at, values);
      for (const double value : values) {
        range.add(value);
      }
    }
    return range;
  }

  [[nodiscard]] std::vector<Sample> thinned(std::int64_t width, double scale) const {
    const std::int64_t block = width * std::max<std::int64_t>(1, (1 << 16) / width);
    std::vector<Sample> kept;
    std::vector<Sample> stretch;
    std::vector<double> values;
    std::vector<double> times;
    for (std::int64_t at = first; at < end; at += block) {
      values.resize(static_cast<std::size_t>(std::min(block, end - at)));
      trace.read_samples(at, values);
      if (trace.rate == 0) {
        times.resize(values.size());
        trace.read_times(at, times);
      }
      for (std::size_t i = 0; i < values.size(); ++i) {
        const std::int64_t index = at + static_cast<std::int64_t>(i);
        const double time = trace.rate > 0 ? static_cast<double>(index) / trace.rate : times[i];
        stretch.push_back({index, time, std::isfinite(time) ? values[i] : std::nan("")});
        if (std::ssize(stretch) == width || i + 1 == values.size()) {
          append_stretch(stretch, scale, kept);
          stretch.clear();
        }
      }
    }
    if (trace.n_samples <= few_samples) {
      return kept;
    }
    std::vector<Sample> joined;
    for_each_run(kept, joined,
                 [&](auto run) { append_corners(run, fine_tolerance * scale, SIZE_MAX, joined); });
    return joined;
  }
};

/// A change between neighbouring samples is drawn as a step if it is large, or stands alone.
std::vector<Point> to_points(const std::vector<Sample>& samples, double scale, bool held) {
  const auto follows = [&](std::size_t i) {
    return i > 0 && i < samples.size() && samples[i].index == samples[i - 1].index + 1;
  };
  std::vector<Point> points;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (!std::isfinite(samples[i].time)) {
      continue;
    }
    if (held && follows(i) && !is_gap(samples[i - 1])) {
      const double change = std::abs(samples[i].value - samples[i - 1].value);
      if (change != 0 && (!(change < 0.1 * scale) || (!follows(i - 1) && !follows(i + 1)))) {
        points.push_back({samples[i].time, samples[i - 1].value});
      }
    }
    points.push_back({samples[i].time, samples[i].value});
  }
  return points;
}

}  // namespace

double duration_of(const Trace& trace) {
  if (trace.n_samples == 0) {
    return 0;
  }
  return time_at(trace, trace.rate > 0 ? trace.n_samples : trace.n_samples - 1);
}

Outline outline_of(const Trace& trace, const OutlineOptions& options) {
  if (trace.n_samples == 0) {
    return {};
  }
  // Two samples to spare cover the rounding of an edge, and leave a zero at each end.
  const Window window{trace, std::max<std::int64_t>(0, sample_at(trace, options.begin) - 2),
                      std::min(trace.n_samples, sample_at(trace, options.end) + 2)};
  Outline outline{.range = window.range(), .rate = trace.rate};
  const double scale = std::max(outline.range.size(), options.least_range);
  std::int64_t width =
      std::clamp<std::int64_t>(trace.n_samples / options.stretches, 1, largest_block);
  std::vector<Sample> samples = window.thinned(width, scale);
  // Short stretches keep every sample of noise, as they take each for a corner.
  if (std::ssize(samples) > 6 * options.stretches &&
      width < 2 * std::int64_t{corners_per_stretch}) {
    width = 2 * corners_per_stretch;
    samples = window.thinned(width, scale);
  }
  outline.points = to_points(samples, trace.n_samples > few_samples ? scale : 0, options.held);
  if (window.first > 0) {
    outline.points.insert(outline.points.begin(), {{0, 0}, {time_at(trace, window.first), 0}});
  }
  if (window.end < trace.n_samples) {
    outline.points.insert(outline.points.end(),
                          {{time_at(trace, window.end - 1), 0}, {duration_of(trace), 0}});
  } else if (options.held && trace.rate > 0 && !samples.empty() &&
             samples.back().index + 1 == trace.n_samples) {
    outline.points.push_back({duration_of(trace), samples.back().value});
  }
  return outline;
}

}  // namespace nwbstim::plot
