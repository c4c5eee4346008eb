#include "spec/rules.hpp"

#include <algorithm>
#include <nwbstim/error.hpp>

namespace nwbstim::spec {
namespace {

/// All of NWB core takes a few thousand.
constexpr std::size_t most_rule_steps = 500'000;

/// A derived compound keeps the members of its base, in their order, and may refine or add some.
void inherit_members(Dtype& derived, const Dtype& base) {
  std::vector<Dtype> members = base.members;
  for (Dtype& member : derived.members) {
    const auto same = std::ranges::find(members, member.name, &Dtype::name);
    (same == members.end() ? members.emplace_back() : *same) = std::move(member);
  }
  derived.members = std::move(members);
}

/// Takes from `base` what the more derived layers have left open. Returns the work done.
std::size_t inherit(ValueRule& rule, const Declaration& base) {
  if (!rule.dtype) {
    rule.dtype = base.dtype;
  } else if (base.dtype && !rule.dtype->members.empty()) {
    inherit_members(*rule.dtype, *base.dtype);
  }
  if (rule.shapes == nullptr && !base.shapes.empty()) {
    rule.shapes = &base.shapes;
  }
  if (rule.value == nullptr && base.value) {
    rule.value = &*base.value;
  }
  return 1 + (rule.dtype ? rule.dtype->members.size() : 0);
}

}  // namespace

const Rule& Rules::of(const Type& type) {
  const Rule*& rule = by_type_[&type];
  if (rule == nullptr) {
    rule = &expand(intern({}, &type));
  }
  return *rule;
}

const Rule& Rules::expand(const Rule& pending) {
  Rule& rule = rules_.at(pending.layers);
  if (rule.is_expanded) {
    return rule;
  }
  for (const Declaration* layer : rule.layers) {
    spend(inherit(rule.values, *layer));
    for (const Declaration& attribute : layer->attributes) {
      const AttributeRule fresh{.required = attribute.count.least > 0};
      spend(
          inherit(rule.attributes.emplace(attribute.name, fresh).first->second.values, attribute));
    }
  }
  add_slots(rule);
  rule.is_expanded = true;
  return rule;
}

Rule& Rules::intern(Layers layers, const Type* type) {
  for (; type != nullptr; type = type->parent) {
    if (std::ranges::find(layers, type->declaration) == layers.end()) {
      layers.push_back(type->declaration);
    }
  }
  spend(layers.size());
  return rules_.try_emplace(layers, Rule{.layers = layers}).first->second;
}

Slot Rules::slot_of(const Layers& layers) {
  Slot slot{.declaration = layers.front()};
  const auto typed =
      std::ranges::find_if(layers, [](const Declaration* layer) { return !layer->type().empty(); });
  if (typed != layers.end()) {
    slot.type_name = (*typed)->type();
    slot.type = catalog_.find(slot.type_name, (*typed)->space);
  }
  // A link cannot refine its target.
  const bool is_link = slot.declaration->kind == Declaration::Kind::link;
  slot.rule = &intern(is_link ? Layers{} : layers, slot.type);
  return slot;
}

/// A member refines the inherited one of the same name or, without a name, of the same type.
void Rules::add_slots(Rule& rule) {
  std::vector<Layers> members;
  std::map<std::pair<bool, std::string_view>, std::size_t> places;
  for (const Declaration* layer : rule.layers) {
    spend(layer->members.size());
    for (const Declaration& member : layer->members) {
      const bool named = !member.name.empty();
      const auto [place, is_new] =
          places.try_emplace({named, named ? member.name : member.type()}, members.size());
      if (is_new) {
        members.push_back({&member});
      } else if (members[place->second].front()->kind == member.kind) {
        members[place->second].push_back(&member);
      }
    }
  }
  for (const Layers& layers : members) {
    if (const std::string& name = layers.front()->name; name.empty()) {
      rule.unnamed_slots.push_back(rule.slots.size());
    } else {
      rule.named_slots[name] = rule.slots.size();
    }
    rule.slots.push_back(slot_of(layers));
  }
}

void Rules::spend(std::size_t steps) {
  steps_ += steps;
  if (steps_ > most_rule_steps) {
    throw InputError("with inheritance applied, the cached specifications pass the limit of " +
                     std::to_string(most_rule_steps) + " fields");
  }
}

}  // namespace nwbstim::spec
