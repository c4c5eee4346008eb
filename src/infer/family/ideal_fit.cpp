#include "infer/family/ideal_fit.hpp"

#include <nwbstim/render.hpp>

#include "compare/tolerance.hpp"
#include "infer/pieces/round_numbers.hpp"

namespace nwbstim::inference {
namespace {

/// What least squares loses of a value, as a share of the largest one.
constexpr double solver_noise = 1e-11;

/// Up to four digits, a round number that the samples allow is the one that was typed.
constexpr int typed_grade = 6;

/// Probes between each two edges, without values. The uneven places keep out of step with waves.
std::vector<Probe> probes_between(std::vector<double> edges, double duration, double interval) {
  edges.insert(edges.begin(), 0);
  edges.push_back(duration);
  std::vector<Probe> probes;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    // Two descriptions may put an edge anywhere between the same two samples.
    const double begin = std::max(edges[i - 1], 0.0) + interval / 2;
    const double length = edges[i] - interval / 2 - begin;
    for (const double share : {0.17, 0.53, 0.89}) {
      if (length > -interval / 2) {
        probes.push_back({begin + share * length});
      }
    }
  }
  return probes;
}

}  // namespace

IdealFit::IdealFit(const Pattern& pattern) : pattern_(pattern) {
  const std::vector<double> first = amplitudes_of(pattern.members().begin()->second);
  largest_.resize(first.size());
  shared_.assign(first.begin(), first.end());
  std::size_t on_time = 0;
  for (const auto& [sweep, components] : pattern.members()) {
    on_time += pattern.has_timing(components, sweep) ? 1 : 0;
    const std::vector<double> amplitudes = amplitudes_of(components);
    for (std::size_t j = 0; j < first.size(); ++j) {
      largest_[j] = std::max(largest_[j], std::abs(amplitudes[j]));
      shared_[j] = amplitudes[j] == first[j] ? shared_[j] : std::nullopt;
    }
  }
  // One sweep gives a time and two give a trend, so it takes one more to confirm either. Among
  // many shuffled times, a few lie on a line by chance.
  is_confirmed_ =
      on_time >=
          (pattern.is_fixed() ? 2 : std::max<std::size_t>(3, pattern.members().size() / 2 + 1)) ||
      (pattern.is_supported() && on_time == pattern.members().size());
  fixed_ = pattern.is_fixed() ? pattern.at(0) : std::nullopt;
}

bool IdealFit::is_plain() const {
  return is_confirmed_ && fixed_ && is_straight(*fixed_) &&
         std::ranges::all_of(largest_, [](double largest) {
           return roundest(largest, solver_noise * largest).grade <= typed_grade;
         });
}

std::optional<Inference> IdealFit::read_off(const Recording& recording) const try {
  if (!fixed_) {
    return std::nullopt;
  }
  const Clock& clock = recording.clock;
  const Tolerance& tolerance = recording.tolerance;
  const std::vector<double> edges = edges_of(*fixed_, 0);
  // Counts allow many round numbers, and choosing among those takes the whole inference.
  if (tolerance.precision.step > 0 || edges.empty() || edges.back() > clock.time(clock.size()) ||
      std::ssize(recording.values) != recording.trace.n_samples) {
    return std::nullopt;
  }
  std::vector<Probe> probes = probes_between(edges, clock.time(clock.size()), clock.interval());
  for (Probe& probe : probes) {
    const std::size_t i =
        std::min(clock.sample_at(probe.time - clock.interval() / 2), clock.size() - 1);
    probe = {clock.time(i), recording.values[i]};
  }
  std::vector<double> amplitudes;
  for (const auto& [value, error, reach] : fit_amplitudes(*fixed_, probes)) {
    const RoundNumber typed = roundest(value, reach > 0 ? tolerance.floor / reach : 0);
    if (typed.grade > typed_grade || (typed.value == 0 && largest_[amplitudes.size()] != 0)) {
      return std::nullopt;
    }
    amplitudes.push_back(typed.value);
  }
  Components components = with_amplitudes(*fixed_, amplitudes);
  components.erase(components.begin(), components.begin() + (amplitudes.front() == 0 ? 1 : 0));
  Inference result{Stimulus(std::move(components), recording.trace.unit)};
  result.fit = compare(result.stimulus, recording.trace);
  return result.fit.verdict == Verdict::exact ? std::optional(result) : std::nullopt;
} catch (const ComponentError&) {
  return std::nullopt;
}

std::optional<Components> IdealFit::restate(const Components& own, std::size_t sweep,
                                            double duration, double interval) const try {
  // A rig that sums its steps in float32 leaves 3e-8 nA where it meant 0. That is judged against
  // the whole family, since such a sweep may hold nothing else.
  const auto is_rounding = [&](double difference, std::size_t j) {
    return std::abs(difference) <= comparison::Tolerance::arithmetic * largest_[j];
  };
  if (pattern_.has_timing(own, sweep)) {
    std::vector<double> amplitudes = amplitudes_of(own);
    bool has_residue = false;
    for (std::size_t j = 0; j < amplitudes.size(); ++j) {
      if (amplitudes[j] != 0 && is_rounding(amplitudes[j], j)) {
        amplitudes[j] = 0;
        has_residue = true;
      }
    }
    return has_residue ? with_amplitudes(own, amplitudes) : own;
  }
  const std::optional<Components> expected = is_confirmed_ ? pattern_.at(sweep) : std::nullopt;
  const std::vector<double> edges = edges_of(expected.value_or(Components{}), 0);
  // A sweep that was stopped early did not get the whole pattern.
  if (edges.empty() || edges.back() > duration + interval ||
      !has_edges_of(*expected, own, interval)) {
    return std::nullopt;
  }
  std::vector<Probe> probes = probes_between(edges, duration, interval);
  const PreparedStimulus waveform{Stimulus(own)};
  double peak = 0;
  for (Probe& probe : probes) {
    probe.value = waveform.at(probe.time);
    peak = std::max(peak, std::abs(probe.value));
  }
  std::vector<double> amplitudes;
  for (const auto& [value, error, reach] : fit_amplitudes(*expected, probes)) {
    const std::size_t j = amplitudes.size();
    if (shared_[j] && (reach == 0 || is_rounding(value - *shared_[j], j))) {
      amplitudes.push_back(*shared_[j]);
    } else if (reach == 0) {
      return std::nullopt;
    } else {
      amplitudes.push_back(
          is_rounding(value, j) ? 0 : roundest(value, solver_noise * peak / reach).value);
    }
  }
  return with_amplitudes(*expected, amplitudes);
} catch (const ComponentError&) {
  return std::nullopt;
}

}  // namespace nwbstim::inference
