#include "protocol/family.hpp"

#include <algorithm>
#include <cmath>
#include <nwbstim/algebra.hpp>
#include <nwbstim/rounding.hpp>

namespace nwbstim {
namespace {

/// Lists are mostly in the same order, so the same place is tried first.
const Component* namesake(const std::vector<Component>& list, std::size_t place,
                          const std::string& name) {
  if (place < list.size() && list[place].name() == name) {
    return &list[place];
  }
  const auto found = std::ranges::find(list, name, &Component::name);
  return found == list.end() ? nullptr : &*found;
}

bool same_setting(const Sweep& a, const Sweep& b) {
  return a.name == b.name && a.description == b.description && a.kind == b.kind &&
         a.stimulus.unit() == b.stimulus.unit() && a.rate == b.rate && a.duration == b.duration &&
         a.site == b.site && a.wavelength == b.wavelength && a.series.empty() == b.series.empty();
}

/// The component in sweep `wanted`, if each of its numbers takes even steps over the sweeps `at`.
std::optional<Component> extrapolate(const Counterparts& known, const std::vector<double>& at,
                                     double wanted) {
  const auto predict = [&](std::string_view name) -> std::optional<Value> {
    const std::vector<Value> values = values_of(known, name);
    if (variation_of(values).kind == Variation::Kind::constant) {
      return values.front();
    }
    if (!as_number(values.front()) || values.size() < 3) {
      return std::nullopt;
    }
    const double first = *as_number(values.front());
    const double last = *as_number(values.back());
    const double step = (last - first) / (at.back() - at.front());
    return round_decimal(first + (wanted - at.front()) * step,
                         std::max(std::abs(first), std::abs(last)), 12);
  };
  Component::Draft draft = known.front()->draft();
  draft.parameters.insert(draft.parameters.begin(), {"start_time", 0.0});
  for (auto& [name, value] : draft.parameters) {
    const auto predicted = predict(name);
    if (!predicted) {
      return std::nullopt;
    }
    value = *predicted;
  }
  draft.start_time = std::get<double>(draft.parameters.front().value);
  draft.parameters.erase(draft.parameters.begin());
  draft.components.clear();
  for (const auto& children : children_of(known)) {
    const auto child = extrapolate(children, at, wanted);
    if (!child) {
      return std::nullopt;
    }
    draft.components.push_back(*child);
  }
  return Component(std::move(draft));
}

/// Whether a parameter is a single level in the unit of the series.
bool is_amplitude(const Component& component, const Parameter& parameter) {
  return std::holds_alternative<double>(parameter.value) &&
         component.type().field(parameter.name)->unit == units::series;
}

/// The other factors of a product are pure numbers, of any size.
bool shares_unit(const Component& parent, const Component& child) {
  return parent.unit_of(child, units::series) == units::series;
}

double largest_amplitude(const Component& component) {
  double largest = 0;
  for (const Parameter& parameter : component.parameters()) {
    if (is_amplitude(component, parameter)) {
      largest = std::max(largest, std::abs(std::get<double>(parameter.value)));
    }
  }
  for (const Component& child : component.components()) {
    largest = std::max(largest, shares_unit(component, child) ? largest_amplitude(child) : 0);
  }
  return largest;
}

/// The component with 0 for each amplitude below `dust`.
Component without_dust(const Component& component, double dust) {
  Component::Draft draft = component.draft();
  for (Parameter& parameter : draft.parameters) {
    if (is_amplitude(component, parameter) && std::abs(std::get<double>(parameter.value)) < dust) {
      parameter.value = 0.0;
    }
  }
  for (Component& child : draft.components) {
    child = shares_unit(component, child) ? without_dust(child, dust) : child;
  }
  return draft.parameters == component.parameters() && draft.components == component.components()
             ? component
             : Component(std::move(draft));
}

/// A rig that sums its steps in float32 leaves 3e-8 nA where it meant 0. That is judged against the
/// whole family, since such a sweep may hold nothing else.
void clear_rounding_dust(std::span<Sweep> sweeps) {
  double largest = 0;
  for (const Sweep& sweep : sweeps) {
    for (const Component& component : sweep.stimulus.components()) {
      largest = std::max(largest, largest_amplitude(component));
    }
  }
  for (Sweep& sweep : sweeps) {
    std::vector<Component> cleared = sweep.stimulus.components();
    for (Component& component : cleared) {
      component = without_dust(component, 0x1p-23 * largest);
    }
    sweep.stimulus = Stimulus(std::move(cleared), sweep.stimulus.unit());
  }
}

void complete_family(std::span<Sweep> sweeps) {
  clear_rounding_dust(sweeps);
  // A majority vote finds the structure that most sweeps have, if there is one.
  const Sweep* usual = nullptr;
  std::size_t lead = 0;
  for (const Sweep& sweep : sweeps) {
    usual = lead == 0 ? &sweep : usual;
    lead = same_family(sweep, *usual) ? lead + 1 : lead - 1;
  }
  std::vector<const std::vector<Component>*> lists;
  std::vector<double> at;
  for (std::size_t k = 0; k < sweeps.size(); ++k) {
    if (same_family(sweeps[k], *usual)) {
      lists.push_back(&sweeps[k].stimulus.components());
      at.push_back(static_cast<double>(k));
    }
  }
  const auto known = counterparts(lists);
  for (std::size_t k = 0; k < sweeps.size() && 2 * at.size() > sweeps.size(); ++k) {
    if (same_family(sweeps[k], *usual)) {
      continue;
    }
    try {
      std::vector<Component> predicted;
      for (const auto& component : known) {
        if (const auto one = extrapolate(component, at, static_cast<double>(k))) {
          predicted.push_back(*one);
        }
      }
      const Stimulus stimulus(std::move(predicted), usual->stimulus.unit());
      if (stimulus.components().size() == known.size() &&
          same_waveform(stimulus, sweeps[k].stimulus)) {
        sweeps[k].stimulus = stimulus;
      }
    } catch (const Error&) {
      continue;  // the rule gives no valid stimulus there, so the sweep keeps its own
    }
  }
}

}  // namespace

bool same_structure(const std::vector<Component>& a, const std::vector<Component>& b) {
  const auto alike = [](const Parameter& x, const Parameter& y) {
    return x.name == y.name &&
           (!std::holds_alternative<std::string>(x.value) || x.value == y.value);
  };
  for (std::size_t i = 0; i < a.size() && a.size() == b.size(); ++i) {
    const Component* other = namesake(b, i, a[i].name());
    if (other == nullptr || other->type().nwb_type != a[i].type().nwb_type ||
        other->description() != a[i].description() || other->role() != a[i].role() ||
        !std::ranges::equal(a[i].parameters(), other->parameters(), alike) ||
        !same_structure(a[i].components(), other->components())) {
      return false;
    }
  }
  return a.size() == b.size();
}

bool same_family(const Sweep& a, const Sweep& b) {
  return same_setting(a, b) && same_structure(a.stimulus.components(), b.stimulus.components());
}

std::vector<Counterparts> counterparts(const std::vector<const std::vector<Component>*>& lists) {
  std::vector<Counterparts> all(lists.front()->size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (const auto* list : lists) {
      all[i].push_back(namesake(*list, i, (*lists.front())[i].name()));
    }
  }
  return all;
}

std::vector<Counterparts> counterparts(std::span<const Sweep> family) {
  std::vector<const std::vector<Component>*> lists;
  std::ranges::transform(family, std::back_inserter(lists),
                         [](const Sweep& sweep) { return &sweep.stimulus.components(); });
  return counterparts(lists);
}

std::vector<Counterparts> children_of(const Counterparts& parents) {
  std::vector<const std::vector<Component>*> lists;
  std::ranges::transform(parents, std::back_inserter(lists),
                         [](const Component* parent) { return &parent->components(); });
  return counterparts(lists);
}

std::vector<Value> values_of(const Counterparts& components, std::string_view parameter) {
  std::vector<Value> values;
  for (const Component* component : components) {
    const Value* stored = find(component->parameters(), parameter);
    values.push_back(stored != nullptr ? *stored : Value(component->number(parameter)));
  }
  return values;
}

Variation variation_of(const std::vector<Value>& values) {
  if (std::ranges::count(values, values.front()) == std::ssize(values)) {
    return {};
  }
  std::vector<double> numbers;
  for (const auto& value : values) {
    if (!as_number(value) ||
        (std::holds_alternative<std::uint64_t>(value) && *as_number(value) > 1e14)) {
      return {Variation::Kind::values};
    }
    numbers.push_back(*as_number(value));
  }
  return variation_of(std::span<const double>(numbers));
}

bool is_implied(const Counterparts& components, const std::string& parameter) {
  // A product's factors may be listed in another order than the one that decided its default.
  return parameter != "unit_factor" &&
         std::ranges::all_of(components, [&](const Component* component) {
           return component->has_default(parameter);
         });
}

void complete_families(std::span<Sweep> sweeps) {
  while (!sweeps.empty()) {
    const auto end = std::ranges::find_if_not(
        sweeps, [&](const Sweep& sweep) { return same_setting(sweep, sweeps.front()); });
    const auto n = std::max<std::size_t>(1, static_cast<std::size_t>(end - sweeps.begin()));
    if (n > 3) {
      complete_family(sweeps.first(n));
    }
    sweeps = sweeps.subspan(n);
  }
}

}  // namespace nwbstim
