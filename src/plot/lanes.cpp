#include "plot/lanes.hpp"

#include <algorithm>
#include <nwbstim/limits.hpp>
#include <nwbstim/shapes/operators.hpp>
#include <set>
#include <utility>

namespace nwbstim::plot {
namespace {

const formula::Combination* combination_of(const Component& component) {
  return std::get_if<formula::Combination>(&component.formula());
}

/// A name may hold a slash, but no NUL, so paths of names cannot collide.
std::string key_of(const std::string& parent, const Component& component) {
  return parent + '\0' + component.name();
}

/// The component at each time that its `parents` play it, without their gains and other factors.
Component as_played(Component component, const std::vector<Component>& parents) {
  for (auto parent = parents.rbegin(); parent != parents.rend(); ++parent) {
    const formula::Combination& how = *combination_of(*parent);
    if (how.events) {
      Component::Draft train = parent->draft();
      train.components = {component};
      train.unit.clear();
      component = Component(std::move(train));
    } else if (how.count > 1) {
      component = Repeat{.start_time = parent->start_time(),
                         .count = how.count,
                         .interval = how.interval,
                         .components = {component}};
    } else {
      component = Sum{.start_time = parent->start_time(), .components = {component}};
    }
  }
  return component;
}

void add_lane(const Component& component, const std::string& key, const std::string& unit,
              int depth, std::vector<Component>& parents, std::vector<Lane>& lanes) {
  const Component played = as_played(component, parents);
  lanes.push_back({.key = key,
                   .label = component.name(),
                   .depth = static_cast<int>(parents.size()),
                   .unit = unit,
                   .parts = {{component, played.begin_time(), played.end_time()}},
                   .drawn = {played}});
  if (std::ssize(parents) < depth && combination_of(component) != nullptr) {
    parents.push_back(component);
    for (const Component& child : component.components()) {
      add_lane(child, key_of(key, child), component.unit_of(child, unit), depth, parents, lanes);
    }
    parents.pop_back();
  }
}

std::vector<Lane> lanes_by_type(const Stimulus& stimulus, const std::string& unit) {
  std::vector<Lane> lanes;
  for (const Component& component : stimulus.components()) {
    const std::string key = "/" + component.type().name;
    auto lane = std::ranges::find(lanes, key, &Lane::key);
    if (lane == lanes.end()) {
      lane = lanes.insert(lane, {.key = key, .label = component.name(), .unit = unit});
    } else {
      lane->label = component.type().name;
    }
    lane->parts.push_back({component, component.begin_time(), component.end_time()});
    lane->drawn.push_back(component);
  }
  return lanes;
}

/// Stops once there are more than `most`.
void collect_keys(const std::vector<Component>& components, const std::string& parent, int depth,
                  std::size_t most, std::set<std::string>& keys) {
  for (auto component = components.begin(); component != components.end() && keys.size() <= most;
       ++component) {
    const std::string key = key_of(parent, *component);
    keys.insert(key);
    if (depth > 0 && combination_of(*component) != nullptr) {
      collect_keys(component->components(), key, depth - 1, most, keys);
    }
  }
}

}  // namespace

std::vector<Lane> component_lanes(const Stimulus& stimulus, const std::string& unit, int depth) {
  if (depth == folded_by_type) {
    return lanes_by_type(stimulus, unit);
  }
  std::vector<Lane> lanes;
  std::vector<Component> parents;
  for (const Component& component : stimulus.components()) {
    add_lane(component, key_of("", component), unit, depth, parents, lanes);
  }
  return lanes;
}

int depth_that_fits(std::span<const Stimulus> stimuli, std::size_t most) {
  std::size_t last_count = 0;
  for (int depth = 0; depth < limits::nesting; ++depth) {
    std::set<std::string> keys;
    for (const Stimulus& stimulus : stimuli) {
      collect_keys(stimulus.components(), "", depth, most, keys);
    }
    if (keys.size() > most) {
      return depth - 1;
    }
    if (std::exchange(last_count, keys.size()) == keys.size()) {
      break;
    }
  }
  return limits::nesting;
}

}  // namespace nwbstim::plot
