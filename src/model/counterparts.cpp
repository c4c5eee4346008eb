#include "model/counterparts.hpp"

#include <algorithm>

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

std::vector<std::vector<Stimulus*>> by_structure(std::vector<Stimulus>& sweeps) {
  std::vector<std::vector<Stimulus*>> groups;
  for (Stimulus& sweep : sweeps) {
    const auto group = std::ranges::find_if(groups, [&](const auto& known) {
      return same_structure(known.front()->components(), sweep.components());
    });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(&sweep);
  }
  return groups;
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

}  // namespace nwbstim
