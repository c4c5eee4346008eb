#include "table/stimulus_kind.hpp"

#include <map>
#include <set>

namespace nwbstim {
namespace {

StimulusKind kind_of_component(const Component& component);

StimulusKind only_kind(const std::set<StimulusKind>& kinds) {
  return kinds.empty()       ? StimulusKind::flat
         : kinds.size() == 1 ? *kinds.begin()
                             : StimulusKind::other;
}

/// Steps that stand under another child shift it, and steps and ramps that multiply one are its
/// envelope. Neither changes what it is.
StimulusKind kind_of_children(const Component& parent) {
  std::set<StimulusKind> kinds;
  for (const Component& child : parent.components()) {
    kinds.insert(kind_of_component(child));
  }
  if (kinds.size() > 1) {
    kinds.erase(StimulusKind::steps);
  }
  if (kinds.size() > 1 && parent.type().is_a("ProductStimulusComponent")) {
    kinds.erase(StimulusKind::ramp);
  }
  return only_kind(kinds);
}

/// A train of one is a step, and a triangle of one cycle is a ramp up and down.
std::optional<StimulusKind> kind_of_single(const Component& component, const std::string& type) {
  if (type == "pulse_train" && component.number("n_pulses") == 1) {
    return StimulusKind::steps;
  }
  if (type == "repeat" && component.number("count") == 1) {
    return kind_of_children(component);
  }
  if (type == "triangle_wave" && component.number("duration") * component.number("frequency") < 2) {
    return StimulusKind::ramp;
  }
  return std::nullopt;
}

StimulusKind kind_of_component(const Component& component) {
  using enum StimulusKind;
  static const std::map<std::string, StimulusKind> by_type{
      {"square_pulse", steps}, {"biphasic_pulse", steps},    {"offset", steps},
      {"ramp", ramp},          {"pulse_train", train},       {"pulse_series", train},
      {"square_wave", train},  {"triangle_wave", train},     {"repeat", train},
      {"chirp", chirp},        {"exponential_chirp", chirp}, {"sine_wave", sine},
      {"white_noise", noise},  {"ou_noise", noise},          {"power_law_noise", noise},
      {"poisson_train", train}};
  // A lab's type is what it inherits from.
  for (const ComponentType* type = &component.type(); type != nullptr; type = type->parent.get()) {
    if (const auto found = by_type.find(type->name); found != by_type.end()) {
      return kind_of_single(component, type->name).value_or(found->second);
    }
  }
  return component.components().empty() ? other : kind_of_children(component);
}

}  // namespace

StimulusKind kind_of(const std::vector<const Component*>& components) {
  std::set<StimulusKind> kinds;
  for (const Component* component : components) {
    kinds.insert(kind_of_component(*component));
  }
  // Steps that vary beside a ramp or a wave only set the level from which it starts.
  if (kinds.size() > 1) {
    kinds.erase(StimulusKind::steps);
  }
  return only_kind(kinds);
}

}  // namespace nwbstim
