#include "model/siblings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/limits.hpp>
#include <nwbstim/quantity.hpp>
#include <unordered_map>

namespace nwbstim {
namespace {

/// Hands out "ramp", "ramp_2", "ramp_3", … around the names that are taken.
class NamePool {
 public:
  bool take(const std::string& name) { return next_.emplace(name, 2).second; }
  std::string fresh(const std::string& stem) {
    std::string name = stem;
    while (!take(name)) {
      name = fmt::format("{}_{}", stem, next_[stem]++);
    }
    return name;
  }

 private:
  std::unordered_map<std::string, std::size_t> next_;
};

}  // namespace

std::string Siblings::arrange(std::vector<Component>& components, Checks& checks) {
  NamePool names;
  for (const auto& component : components) {
    if (!component.name().empty() && !names.take(component.name())) {
      checks.that(false, "components",
                  fmt::format("two components are named \"{}\"", component.name()));
    }
  }
  for (auto& component : components) {
    if (component.name().empty()) {
      component = component.with_name(names.fresh(component.type().name));
    }
  }
  std::string first = components.empty() ? "" : components.front().name();
  std::ranges::sort(components, [](const Component& a, const Component& b) {
    return a.start_time() != b.start_time() ? a.start_time() < b.start_time() : a.name() < b.name();
  });
  return first;
}

std::string Siblings::common_unit(const std::vector<Component>& components, std::string unit,
                                  Checks& checks) {
  for (const auto& component : components) {
    if (unit.empty()) {
      unit = component.unit();
    } else if (!component.unit().empty() && !same_dimension(unit, component.unit())) {
      checks.that(false, "components",
                  fmt::format("\"{}\" is in {}, and cannot be added to {}", component.name(),
                              component.unit(), unit));
    }
  }
  return unit;
}

std::pair<double, double> Siblings::extent(const std::vector<Component>& components) {
  if (components.empty()) {
    return {0, 0};
  }
  std::pair<double, double> extent{formula::forever, -formula::forever};
  for (const auto& component : components) {
    extent = {std::min(extent.first, component.begin_time()),
              std::max(extent.second, component.end_time())};
  }
  return extent;
}

Siblings::Size Siblings::size(const std::vector<Component>& components) {
  Size total;
  for (const auto& component : components) {
    const Size& size = component.data_->size;
    total = {std::max(total.depth, size.depth), total.components + size.components,
             total.pulses + size.pulses, total.generated + size.generated};
  }
  return total;
}

void Siblings::check_limits(const Size& size, Checks& checks) {
  const auto limit = [&](double value, double most, std::string_view what) {
    if (value > most) {
      checks.that(false, "components",
                  fmt::format("it has {:.0f} {}; the limit is {:.0f}", value, what, most));
    }
  };
  limit(size.depth, limits::nesting, "levels of nesting");
  limit(static_cast<double>(size.components), limits::components, "components");
  limit(size.pulses, limits::pulses, "pulses and segments");
  limit(size.generated, limits::generated_values, "values of noise and events to keep in memory");
}

void Siblings::merge(std::vector<Component>& components, const std::vector<Component>& added) {
  NamePool names;
  for (const auto& component : components) {
    names.take(component.name());
  }
  for (const auto& component : added) {
    std::string name = names.fresh(component.name());
    components.push_back(name == component.name() ? component
                                                  : component.with_name(std::move(name)));
  }
}

}  // namespace nwbstim
