#include "infer/family/numbers.hpp"

#include <nwbstim/render.hpp>
#include <nwbstim/shapes.hpp>
#include <utility>

namespace nwbstim::inference {
namespace {

/// Of a train or a repeat, so many repetitions are listed. It bounds the work on very long ones.
constexpr std::uint64_t most_repetitions = 2048;

enum class NumberKind { amplitude, timing };

bool is_of_kind(const Component& component, const Parameter& parameter, NumberKind kind) {
  return component.type().field(parameter.name)->scales_with_series()
             ? kind == NumberKind::amplitude
             : kind == NumberKind::timing && as_number(parameter.value).has_value();
}

double single_number(const Value& value) {
  const auto* array = std::get_if<std::vector<double>>(&value);
  return array == nullptr || array->empty()
             ? as_number(value).value_or(0)
             : std::ranges::max(*array, {}, [](double x) { return std::abs(x); });
}

void list_numbers(const Components& components, NumberKind kind, std::vector<double>& numbers) {
  for (const Component& component : components) {
    if (kind == NumberKind::timing) {
      numbers.push_back(component.start_time());
    }
    for (const Parameter& parameter : component.parameters()) {
      if (is_of_kind(component, parameter, kind)) {
        numbers.push_back(single_number(parameter.value));
      }
    }
    list_numbers(component.components(), kind, numbers);
  }
}

void set_number(Value& value, double number) {
  if (auto* array = std::get_if<std::vector<double>>(&value)) {
    const double largest = single_number(value);
    for (double& element : *array) {
      element = largest == number ? element : largest == 0 ? number : element / largest * number;
    }
  } else if (std::holds_alternative<std::uint64_t>(value)) {
    value = static_cast<std::uint64_t>(std::clamp(std::round(number), 0.0, 0x1p53));
  } else {
    value = number;
  }
}

/// Takes the numbers off the front of `numbers`, in the order of `list_numbers`.
Components with_numbers(const Components& components, NumberKind kind,
                        std::span<const double>& numbers) {
  const auto take = [&] { return std::exchange(numbers, numbers.subspan(1)).front(); };
  Components changed;
  for (const Component& component : components) {
    Component::Draft draft = component.draft();
    if (kind == NumberKind::timing) {
      draft.start_time = take();
    }
    for (Parameter& parameter : draft.parameters) {
      if (is_of_kind(component, parameter, kind)) {
        set_number(parameter.value, take());
      }
    }
    draft.components = with_numbers(component.components(), kind, numbers);
    changed.emplace_back(std::move(draft));
  }
  return changed;
}

void list_edges(const Component& component, double origin, std::vector<double>& edges) {
  const double start = origin + component.start_time();
  const double end = origin + component.end_time();
  if (!std::isfinite(end)) {
    return;  // a holding level
  }
  edges.insert(edges.end(), {origin + component.begin_time(), end});
  if (const auto* lines = std::get_if<formula::Segments>(&component.formula())) {
    for (std::uint64_t k = 0; k < std::min(lines->count, most_repetitions); ++k) {
      const double cycle = start + static_cast<double>(k) * lines->period;
      for (const formula::Segment& line : lines->pattern) {
        edges.insert(edges.end(),
                     {std::min(cycle + line.begin, end), std::min(cycle + line.end, end)});
      }
    }
  } else if (const auto* repeat = std::get_if<formula::Combination>(&component.formula())) {
    for (std::uint64_t k = 0; k < std::min(repeat->count, most_repetitions); ++k) {
      for (const Component& child : component.components()) {
        list_edges(child, start + static_cast<double>(k) * repeat->interval, edges);
      }
    }
  }
}

}  // namespace

std::vector<double> amplitudes_of(const Components& components) {
  std::vector<double> numbers;
  list_numbers(components, NumberKind::amplitude, numbers);
  return numbers;
}

Components with_amplitudes(const Components& components, std::span<const double> amplitudes) {
  return with_numbers(components, NumberKind::amplitude, amplitudes);
}

std::vector<double> timing_of(const Components& components) {
  std::vector<double> numbers;
  list_numbers(components, NumberKind::timing, numbers);
  return numbers;
}

Components with_timing(const Components& components, std::span<const double> timing) {
  return with_numbers(components, NumberKind::timing, timing);
}

Components with_holding(const Stimulus& stimulus) {
  static const Component none = Offset{.name = "holding", .amplitude = 0.0};
  Components components = stimulus.components();
  const auto holding = std::ranges::find(components, none.name(), &Component::name);
  if (holding == components.end()) {
    components.insert(components.begin(), none);
  } else {
    std::rotate(components.begin(), holding, holding + 1);
  }
  return components;
}

std::vector<double> edges_of(const Components& components, double resolution) {
  std::vector<double> edges;
  for (const Component& component : components) {
    list_edges(component, 0, edges);
  }
  std::ranges::sort(edges);
  const auto repeated =
      std::ranges::unique(edges, [&](double a, double b) { return b - a <= resolution; });
  edges.erase(repeated.begin(), repeated.end());
  return edges;
}

bool is_straight(const Components& components) {
  return std::ranges::all_of(components, [](const Component& component) {
    const auto* lines = std::get_if<formula::Segments>(&component.formula());
    const auto* repeat = std::get_if<formula::Combination>(&component.formula());
    return lines != nullptr ? lines->count <= most_repetitions
                            : repeat != nullptr && repeat->count <= most_repetitions &&
                                  is_straight(component.components());
  });
}

std::vector<FittedAmplitude> fit_amplitudes(const Components& components,
                                            std::span<const Probe> probes) {
  std::vector<FittedAmplitude> fitted;
  std::vector<comparison::Column> columns;
  for (const Component& component : components) {
    const std::size_t n = amplitudes_of({component}).size();
    for (std::size_t j = 0; j < n; ++j) {
      std::vector<double> only(n);
      only[j] = 1;
      const PreparedStimulus basis(Stimulus(with_amplitudes({component}, only)));
      double& reach = fitted.emplace_back().reach;
      comparison::Column column;
      for (const Probe& probe : probes) {
        const double value = basis.at(probe.time);
        reach = std::max(reach, std::abs(value));
        column.push_back(value / probe.error);
      }
      if (reach > 0) {
        columns.push_back(std::move(column));
      }
    }
  }
  comparison::Column target;
  std::ranges::transform(probes, std::back_inserter(target),
                         [](const Probe& probe) { return probe.value / probe.error; });
  const comparison::Solution solution = comparison::least_squares(columns, target);
  for (std::size_t j = 0; FittedAmplitude & amplitude : fitted) {
    if (amplitude.reach > 0) {
      amplitude.value = solution.values[j];
      amplitude.error = solution.errors[j++];
    }
  }
  return fitted;
}

}  // namespace nwbstim::inference
