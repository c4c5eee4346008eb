#include "infer/family/measured_fit.hpp"

#include "compare/settling.hpp"
#include "infer/family/pooled_edges.hpp"
#include "infer/measured/edges.hpp"

namespace nwbstim::inference {
namespace {

/// In standard errors. Noise alone moves an estimate by more in one of 15,000 cases.
constexpr double most_scatter = 4;
/// In standard errors. An amplitude that is nearer to 0 is taken for a step of zero.
constexpr double least_amplitude = 3;
/// A rig repeats a level from sweep to sweep to within this share of the stimulus' span.
constexpr double repeatability = 0.002;
/// In standard errors, how far a number may be moved to a round one.
constexpr double rounding_margin = 0.25;
/// In samples, how far rounding moves an edge.
constexpr double edge_rounding = 2;

struct MeasuredAmplitude {
  double value = 0;
  double error = 0;   ///< from noise, as a standard error
  double margin = 0;  ///< how far it may be from a value that the sweeps share
};

/// The stretches between the edges of straight components, each fitted where it has settled.
Segments settled_segments(const Components& components, const Measurement& trace,
                          const Clock& clock) {
  // With all amplitudes at 1, a slope shows even if it is 0 in the sweep that gave the components.
  const PreparedStimulus shape(Stimulus(
      with_amplitudes(components, std::vector<double>(amplitudes_of(components).size(), 1.0))));
  std::vector<double> edges = edges_of(components, 0);
  edges.push_back(clock.time(clock.size()));
  Segments segments;
  double level = trace.values.front();
  for (const double edge : edges) {
    Segment segment{{segments.empty() ? 0 : segments.back().end, clock.sample_at(edge)}};
    if (segment.end <= segment.begin) {
      continue;
    }
    const std::size_t third = segment.size() / 3;
    segment.sloped = shape.at(clock.time(segment.begin + third)) !=
                     shape.at(clock.time(segment.end - 1 - third));
    // How long the edge settles depends on its height, which a first fit tells.
    fit_settled(segment, 0, trace);
    fit_settled(segment, segments.empty() ? 0 : segment.at(segment.begin) - level, trace);
    level = segment.at(segment.end);
    segments.push_back(segment);
  }
  return segments;
}

/// Nothing if the sweep does not show all of them.
std::optional<std::vector<MeasuredAmplitude>> measure_amplitudes(const Components& components,
                                                                 const Measurement& trace,
                                                                 const Clock& clock) {
  std::vector<Probe> probes;
  std::vector<Probe> creeping;
  const Segments segments = settled_segments(components, trace, clock);
  for (std::size_t k = 0; k < segments.size(); ++k) {
    const Segment& segment = segments[k];
    const double jump = k == 0 ? 0 : segment.at(segment.begin) - segments[k - 1].at(segment.begin);
    const double error =
        trace.noise.standard_error(static_cast<std::size_t>(segment.fit.n / 2) + 1);
    for (const std::size_t i :
         {segment.begin + segment.size() / 4, segment.end - 1 - segment.size() / 4}) {
      probes.push_back({clock.time(i), segment.at(i), error});
      // After a large step, a trace may not come back to quite the level that it left.
      creeping.push_back(
          {clock.time(i), segment.at(i), std::hypot(error, most_lasting_creep * jump)});
    }
  }
  const std::vector<FittedAmplitude> by_noise = fit_amplitudes(components, probes);
  std::vector<MeasuredAmplitude> amplitudes;
  for (const auto& [value, error, reach] : fit_amplitudes(components, creeping)) {
    if (reach == 0) {
      return std::nullopt;
    }
    const double noise = by_noise[amplitudes.size()].error;
    const double wander = std::hypot(trace.noise.drift(), trace.noise.count / most_scatter) / reach;
    amplitudes.push_back(
        {value, noise,
         most_scatter * std::hypot(noise, wander) + repeatability * trace.span / reach});
  }
  return amplitudes;
}

}  // namespace

double edge_resolution(const Components& own, const Measurement& trace) {
  const PreparedStimulus waveform{Stimulus(own)};
  const double interval = trace.noise.interval;
  double least_jump = formula::forever;
  for (const double edge : edges_of(own, interval)) {
    const double jump = std::abs(waveform.at(edge + interval) - waveform.at(edge - interval));
    least_jump = jump > trace.thresholds().floor() ? std::min(least_jump, jump) : least_jump;
  }
  // An edge is known to within the window in which its jump stands out of the noise.
  std::size_t window = 1;
  while (window < trace.values.size() &&
         most_scatter * trace.noise.standard_error(window) > least_jump) {
    window *= 2;
  }
  return interval * (edge_rounding + trace.rise / 2 + static_cast<double>(window - 1));
}

MeasuredFit::MeasuredFit(const Pattern& pattern, double resolution,
                         const std::map<std::size_t, LoadedSweep*>& pilots,
                         const EachTrace& each_trace)
    : pattern_(pattern), resolution_(resolution) {
  share_edges(pilots.begin()->second->recording().clock, each_trace);
  share_amplitudes(pilots);
}

void MeasuredFit::share_edges(const Clock& clock, const EachTrace& each_trace) {
  const auto& [first_place, first] = *pattern_.members().begin();
  const Components expected = pattern_.at(first_place).value_or(first);
  std::vector<Column> of_members;
  for (const auto& [place, own] : pattern_.members()) {
    of_members.push_back(outer_edges(own));
  }
  std::vector<double> shared;
  gives_all_times_ = pattern_.is_fixed() && is_straight(first);
  for (std::size_t i = 0; i < of_members.front().size(); ++i) {
    Column times;
    std::ranges::transform(of_members, std::back_inserter(times),
                           [&](const Column& own) { return own[i]; });
    const double usual = median(times);
    const auto is_near = [&](double time) { return std::abs(time - usual) <= resolution_; };
    if (2 * std::ranges::count_if(times, is_near) <= std::ssize(times)) {
      gives_all_times_ = false;
    } else if (std::ranges::none_of(shared, [&](double time) {
                 return std::abs(time - usual) < clock.interval();
               })) {
      shared.push_back(usual);
    }
  }
  PooledEdges pooled(shared, with_edges_on(expected, shared, resolution_), resolution_, clock);
  each_trace([&](const Trace& trace) { pooled.add(trace); });
  shared_edges_ = pooled.times();
}

void MeasuredFit::share_amplitudes(const std::map<std::size_t, LoadedSweep*>& pilots) {
  std::vector<std::vector<MeasuredAmplitude>> all;
  for (const auto& [place, pilot] : pilots) {
    const auto components =
        timed(place, gives_all_times_ ? std::nullopt : std::optional(pattern_.members().at(place)),
              resolution_);
    if (auto amplitudes =
            components && is_straight(*components)
                ? measure_amplitudes(*components, *pilot->measurement(), pilot->recording().clock)
                : std::nullopt) {
      all.push_back(std::move(*amplitudes));
    }
  }
  shared_amplitudes_.resize(amplitudes_of(pattern_.members().begin()->second).size());
  for (std::size_t j = 0; j < shared_amplitudes_.size() && !all.empty(); ++j) {
    LineFit mean;
    for (const auto& sweep : all) {
      mean.add({1 / square(sweep[j].error), 0, sweep[j].value});
    }
    const double error = 1 / std::sqrt(mean.n);
    if (std::ranges::all_of(all, [&](const auto& sweep) {
          return std::abs(sweep[j].value - mean.mean_y) <= sweep[j].margin;
        })) {
      // A holding level of 0 is left out, so it must not come from an offset of the amplifier.
      const double negligible = j == 0 ? all.front()[j].margin : least_amplitude * error;
      shared_amplitudes_[j] = std::abs(mean.mean_y) <= negligible
                                  ? 0
                                  : roundest(mean.mean_y, rounding_margin * error).value;
    }
  }
}

/// The pattern's components at their times in this sweep. Nothing if its own edges are elsewhere.
std::optional<Components> MeasuredFit::timed(std::size_t place,
                                             const std::optional<Components>& own,
                                             double own_resolution) const try {
  if (own && pattern_.has_shape(*own)) {
    const auto is_shared = [&](double edge) {
      return std::ranges::any_of(
          shared_edges_, [&](double time) { return std::abs(time - edge) <= own_resolution; });
    };
    return std::ranges::any_of(outer_edges(*own), is_shared)
               ? std::optional(with_edges_on(*own, shared_edges_, own_resolution))
               : std::nullopt;
  }
  const std::optional<Components> expected = pattern_.at(place);
  if (!expected || shared_edges_.empty()) {
    return std::nullopt;
  }
  // Pooling has moved each edge by no more than the resolution, from where another pilot had it.
  Components moved = with_edges_on(*expected, shared_edges_, 2 * resolution_);
  return !own || has_edges_of(moved, *own, own_resolution) ? std::optional(moved) : std::nullopt;
} catch (const ComponentError&) {
  return std::nullopt;
}

std::optional<Inference> MeasuredFit::describe(LoadedSweep& sweep, std::size_t place,
                                               const std::optional<Components>& own) const try {
  const Recording& recording = sweep.recording();
  const Clock& clock = recording.clock;
  if (sweep.measurement() == nullptr) {
    return std::nullopt;
  }
  std::optional<Components> components =
      timed(place, own, own ? edge_resolution(*own, *sweep.measurement()) : 0);
  if (!components || edges_of(*components, 0).back() > clock.time(clock.size()) + resolution_) {
    return std::nullopt;
  }
  if (is_straight(*components)) {
    const auto measured = measure_amplitudes(*components, *sweep.measurement(), clock);
    if (!measured) {
      return std::nullopt;
    }
    std::vector<double> amplitudes;
    for (const auto& [value, error, margin] : *measured) {
      const std::optional<double> shared = shared_amplitudes_[amplitudes.size()];
      amplitudes.push_back(shared && std::abs(value - *shared) <= margin ? *shared
                           : std::abs(value) <= least_amplitude * error
                               ? 0
                               : roundest(value, rounding_margin * error).value);
    }
    components = with_amplitudes(*components, amplitudes);
  } else if (!own || !pattern_.has_shape(*own)) {
    return std::nullopt;
  }
  Inference result{Stimulus(std::move(*components), recording.trace.unit)};
  result.fit = compare(result.stimulus, recording.trace, sweep.measurement());
  // The comparison allows for a delay. Here, that would hide a sweep that really came later.
  const bool is_on_time = std::abs(result.fit.delay) <=
                          edge_resolution(result.stimulus.components(), *sweep.measurement());
  return result.fit.verdict != Verdict::mismatch && is_on_time ? std::optional(result)
                                                               : std::nullopt;
} catch (const ComponentError&) {
  return std::nullopt;
}

}  // namespace nwbstim::inference
