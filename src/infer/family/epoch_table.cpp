#include "infer/family/epoch_table.hpp"

#include <fmt/format.h>

#include <nwbstim/family.hpp>
#include <nwbstim/rounding.hpp>
#include <nwbstim/shapes.hpp>

#include "infer/family/numbers.hpp"
#include "model/levels.hpp"

namespace nwbstim::inference {
namespace {

/// In seconds. Edges that are nearer than this differ only by the noise of binary arithmetic.
constexpr double same_instant = 1e-9;
/// Sweeps with more steps than this were not typed into a table.
constexpr std::size_t most_epochs = 64;

struct Epoch {
  double begin = 0;
  double end = 0;
  double level = 0;
};
using Epochs = std::vector<Epoch>;

bool is_plain_step(const Component& component) { return component.type().name == "square_pulse"; }

/// The holding level, and then the steps.
Components steps_of(const Stimulus& sweep) {
  Components steps = with_holding(sweep);
  steps.erase(std::remove_if(steps.begin() + 1, steps.end(), std::not_fn(is_plain_step)),
              steps.end());
  return steps;
}

/// The stretches between the edges of the steps. One that no step covers is left out.
Epochs epochs_of(const Components& steps) {
  const std::vector<double> edges = edges_of(steps, same_instant);
  Epochs epochs;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    const double middle = std::midpoint(edges[i - 1], edges[i]);
    std::optional<double> level;
    for (const Component& step : std::span(steps).subspan(1)) {
      if (step.start_time() < middle && middle < step.end_time()) {
        level =
            add_levels(level.value_or(steps.front().number("amplitude")), step.number("amplitude"));
      }
    }
    if (level) {
      epochs.push_back({edges[i - 1], edges[i], *level});
    }
  }
  return epochs;
}

/// The same waveform on the level at which it ends, if its steps adjoin and last to the end.
std::optional<std::pair<double, Epochs>> on_last_level(double first_level, Epochs epochs,
                                                       double end) {
  const auto has_gap = [](const Epoch& a, const Epoch& b) { return a.end != b.begin; };
  if (epochs.back().end < end || epochs.front().begin <= 0 ||
      std::ranges::adjacent_find(epochs, has_gap) != epochs.end()) {
    return std::nullopt;
  }
  epochs.insert(epochs.begin(), {0, epochs.front().begin, first_level});
  const double last_level = epochs.back().level;
  epochs.pop_back();
  return std::pair(last_level, std::move(epochs));
}

Components as_steps(double holding, const Epochs& epochs) {
  Components steps{Offset{.name = "holding", .amplitude = holding}};
  for (const auto& [begin, end, level] : epochs) {
    steps.emplace_back(
        SquarePulse{.name = steps.size() == 1 ? "step" : fmt::format("step {}", steps.size()),
                    .start_time = round_decimal(begin, begin, timing_digits),
                    .duration = round_decimal(end - begin, end, timing_digits),
                    .amplitude = add_levels(level, -holding)});
  }
  return steps;
}

/// How many amplitudes and lengths change from sweep to sweep. Nothing if the sweeps do not all
/// have the same number of steps.
std::optional<std::size_t> count_varying(const std::vector<Components>& sweeps, double noise) {
  const Components& first = sweeps.front();
  if (std::ranges::any_of(sweeps, [&](const auto& one) { return one.size() != first.size(); })) {
    return std::nullopt;
  }
  const auto varies = [&](std::size_t i, std::string_view name, double margin) {
    return std::ranges::any_of(sweeps, [&](const Components& sweep) {
      return std::abs(sweep[i].number(name) - first[i].number(name)) > margin;
    });
  };
  std::size_t count = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    count += varies(i, "amplitude", noise) ? 1 : 0;
    count += i > 0 && varies(i, "duration", same_instant) ? 1 : 0;
  }
  return count;
}

}  // namespace

void restate_as_epochs(std::span<Stimulus* const> sweeps, double end, double noise) {
  std::vector<Components> as_found;
  std::vector<Components> on_first;
  std::vector<Components> on_last;
  for (const Stimulus* sweep : sweeps) {
    const Components& steps = as_found.emplace_back(steps_of(*sweep));
    const Epochs epochs = steps.size() > most_epochs ? Epochs{} : epochs_of(steps);
    if (epochs.empty()) {
      return;
    }
    const double holding = steps.front().number("amplitude");
    on_first.push_back(as_steps(holding, epochs));
    if (const auto moved = on_last_level(holding, epochs, end)) {
      on_last.push_back(as_steps(moved->first, moved->second));
    }
  }
  std::size_t least = count_varying(as_found, noise).value_or(0);
  const std::vector<Components>* best = nullptr;
  // Steps that do not overlap are a table already, and keep their numbers to the last digit.
  if (const auto count = count_varying(on_first, noise);
      count && least > 0 && *count <= least && on_first.front().size() > as_found.front().size()) {
    least = *count;
    best = &on_first;
  }
  if (on_last.size() == sweeps.size() && count_varying(on_last, noise).value_or(least) < least) {
    best = &on_last;
  }
  if (best == nullptr) {
    return;
  }
  const bool has_holding = std::ranges::any_of(
      *best, [](const Components& steps) { return steps.front().number("amplitude") != 0; });
  for (std::size_t k = 0; k < sweeps.size(); ++k) {
    Components components((*best)[k].begin() + (has_holding ? 0 : 1), (*best)[k].end());
    const Components found = with_holding(*sweeps[k]);
    std::remove_copy_if(found.begin() + 1, found.end(), std::back_inserter(components),
                        is_plain_step);
    *sweeps[k] = Stimulus(std::move(components), sweeps[k]->unit());
  }
}

}  // namespace nwbstim::inference
