// Sweeps that were recorded in runs, with gaps in their timestamps.
#include "infer/gaps.hpp"

#include <nwbstim/shapes.hpp>

#include "compare/statistics.hpp"
#include "infer/terms/terms.hpp"

namespace nwbstim::inference {
namespace {

/// An interval is a gap if it is this many times the usual one. Jitter and a few dropped samples
/// stay well below that.
constexpr double shortest_gap = 20;
/// A run has at least this many samples. With fewer, the timestamps are irregular and not in runs.
constexpr std::size_t shortest_run = 32;
/// In seconds. A start is rounded twice by this much, which leaves it on the same timestamp.
constexpr double start_margin = time_slack / 4;

std::vector<Stretch> runs_in(std::span<const double> times) {
  const double longest = shortest_gap * usual_interval(times);
  std::vector<Stretch> runs{{0, 1}};
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] - times[i - 1] > longest && runs.back().size() >= shortest_run &&
        i + shortest_run <= times.size()) {
      runs.push_back({i, i});
    }
    ++runs.back().end;
  }
  return runs;
}

Trace part_of(const Trace& trace, std::span<const double> times, Stretch run) {
  std::vector<double> samples(run.size());
  trace.read_samples(static_cast<std::int64_t>(run.begin), samples);
  return make_trace(std::move(samples),
                    {times.begin() + static_cast<std::ptrdiff_t>(run.begin),
                     times.begin() + static_cast<std::ptrdiff_t>(run.end)},
                    trace.unit, trace.precision);
}

}  // namespace

bool has_gaps(const Trace& trace) { return trace.rate <= 0 && runs_in(trace.times()).size() > 1; }

std::optional<Inference> infer_between_gaps(const Trace& trace) {
  const std::vector<double> times = trace.rate > 0 ? std::vector<double>{} : trace.times();
  const std::vector<Stretch> runs = runs_in(times);
  if (runs.size() < 2) {
    return std::nullopt;
  }
  // The holding level of the first run goes on throughout. Another run's differs by a pulse.
  std::vector<Component> components;
  double holding = 0;
  Inference result;
  for (const Stretch& run : runs) {
    const Trace part = part_of(trace, times, run);
    const Inference inferred = infer(part);
    const double start = roundest(times[run.begin], start_margin).value;
    double level = 0;
    for (const Component& component : inferred.stimulus.components()) {
      if (component.type().name == Offset::type) {
        level += component.number("amplitude");
      } else {
        const double time = start + component.start_time();
        components.push_back(component.with_start_time(roundest(time, start_margin).value));
      }
    }
    holding = run.begin == 0 ? level : holding;
    if (level != holding) {
      components.emplace_back(SquarePulse{
          .start_time = start, .duration = part.duration(), .amplitude = level - holding});
    }
    result.sampled_fraction += inferred.sampled_fraction * static_cast<double>(run.size()) /
                               static_cast<double>(times.size());
  }
  if (holding != 0) {
    components.emplace_back(Offset{.amplitude = holding});
  }
  result.stimulus = Stimulus(with_names(std::move(components)), trace.unit);
  result.fit = compare(result.stimulus, trace);
  return result;
}

}  // namespace nwbstim::inference
