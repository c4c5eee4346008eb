#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/quantity.hpp>
#include <nwbstim/stimulus.hpp>
#include <nwbstim/text.hpp>

#include "model/siblings.hpp"

namespace nwbstim {
namespace {

bool needs_rate(const Component& component) {
  const auto* held = std::get_if<formula::Held>(&component.formula());
  return (held != nullptr && held->sample_rate == 0) ||
         std::ranges::any_of(component.components(), needs_rate);
}

Component with_rate(const Component& component, double rate) {
  if (!needs_rate(component)) {
    return component;
  }
  if (component.components().empty()) {
    if (rate == 0) {
      throw CheckError(fmt::format(
          "\"{}\" needs a sample_rate, since the series has no rate of its own", component.name()));
    }
    return component.with_parameter("sample_rate", rate);
  }
  Component::Draft draft = component.draft();
  for (auto& child : draft.components) {
    child = with_rate(child, rate);
  }
  return Component(std::move(draft));
}

}  // namespace

Stimulus::Stimulus(std::vector<Component> components, std::string_view unit)
    : components_(std::move(components)) {
  Checks checks;
  Siblings::arrange(components_, checks);
  Siblings::check_limits(Siblings::size(components_), checks);
  unit_ = Siblings::common_unit(components_, std::string(unit), checks);
  if (checks.failed()) {
    throw ComponentError("", std::move(checks.problems));
  }
}

const Component& Stimulus::at(std::string_view name) const {
  const auto found = std::ranges::find(components_, name, &Component::name);
  if (found == components_.end()) {
    std::vector<std::string> names;
    std::ranges::transform(components_, std::back_inserter(names), &Component::name);
    throw InputError(fmt::format("no component is named \"{}\"; {}", name, suggest(name, names)));
  }
  return *found;
}

double Stimulus::begin_time() const { return Siblings::extent(components_).first; }

double Stimulus::end_time() const { return Siblings::extent(components_).second; }

Stimulus Stimulus::for_series(std::string_view unit, double rate) const {
  if (!unit_.empty() && !same_dimension(unit_, unit)) {
    throw CheckError(fmt::format("the stimulus is in {}, but the series is in {}", unit_, unit));
  }
  Stimulus stored = *this;
  stored.unit_ = unit;
  for (auto& component : stored.components_) {
    component = with_rate(component, rate);
  }
  // Only with its rate does a noise have a size.
  Checks checks;
  Siblings::check_limits(Siblings::size(stored.components_), checks);
  if (checks.failed()) {
    throw ComponentError("", std::move(checks.problems));
  }
  return stored;
}

bool Stimulus::operator==(const Stimulus& other) const {
  return components_ == other.components_ &&
         (unit_.empty() || other.unit_.empty() || same_dimension(unit_, other.unit_));
}

}  // namespace nwbstim
