// Converts between amplitudes, which count from the holding level, and absolute levels.
#include "model/levels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <nwbstim/family.hpp>
#include <nwbstim/rounding.hpp>

namespace nwbstim {
namespace {

bool is_longer_step_around(const Component& outer, const Component& inner) {
  return outer.begin_time() <= inner.begin_time() && outer.end_time() >= inner.end_time() &&
         outer.end_time() - outer.begin_time() > inner.end_time() - inner.begin_time() &&
         outer.type().is_a("SquarePulseStimulusComponent");
}

bool passes_level_on(const Component& parent) {
  const Value* gain = find(parent.parameters(), "gain");
  return adds_children(parent.type()) && (gain == nullptr || as_number(*gain) == 1.0);
}

/// The level on which `wanted` stands, if it is among `siblings` or their descendants.
std::optional<double> level_beneath(const Component& wanted, const std::vector<Component>& siblings,
                                    double holding) {
  for (const Component& component : siblings) {
    std::optional<double> level;
    if (&component == &wanted) {
      level = holding;
    } else if (!component.components().empty() && passes_level_on(component)) {
      level = level_beneath(wanted, component.components(), holding);
    }
    if (level) {
      for (const Component& other : siblings) {
        if (is_longer_step_around(other, component)) {
          level = add_levels(*level, other.number("amplitude"));
        }
      }
      return level;
    }
  }
  return std::nullopt;
}

}  // namespace

std::span<const LevelField> level_fields(const ComponentType& type) {
  static constexpr std::array<LevelField, 1> of_pulses{{{"level", "amplitude"}}};
  static constexpr std::array<LevelField, 2> of_ramps{
      {{"initial_level", "initial_amplitude"}, {"final_level", "final_amplitude"}}};
  if (type.name == "square_pulse" || type.name == "pulse_train") {
    return of_pulses;
  }
  return type.name == "ramp" ? of_ramps : std::span<const LevelField>();
}

bool adds_children(const ComponentType& type) {
  return type.name == "sum" || type.name == "repeat" || type.name == "poisson_train";
}

double add_levels(double a, double b) {
  return round_decimal(a + b, std::max(std::abs(a), std::abs(b)));
}

std::optional<double> holding_level(const Stimulus& stimulus) {
  std::optional<double> level;
  for (const Component& component : stimulus.components()) {
    if (component.start_time() > 0) {
      break;
    }
    if (component.type().name == "offset") {
      level = add_levels(level.value_or(0), component.number("amplitude"));
    }
  }
  return level;
}

Parameters absolute_levels(const Component& component, double holding) {
  Parameters levels;
  for (const auto& [level, amplitude] : level_fields(component.type())) {
    levels.push_back({std::string(level), add_levels(holding, component.number(amplitude))});
  }
  return levels;
}

Parameters absolute_levels(const Component& component, const Stimulus& stimulus) {
  if (level_fields(component.type()).empty()) {
    return {};
  }
  const std::optional<double> holding = holding_level(stimulus);
  const auto beneath = level_beneath(component, stimulus.components(), holding.value_or(0));
  return beneath && (holding || *beneath != 0) ? absolute_levels(component, *beneath)
                                               : Parameters{};
}

}  // namespace nwbstim
