#include "validate/structure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/error.hpp>
#include <utility>

#include "validate/coverage.hpp"
#include "validate/values.hpp"

namespace nwbstim {
namespace {

using spec::Rule;
using spec::Slot;
using MemberState = StoredObject::Member::State;
using SlotKind = spec::Declaration::Kind;

std::string words_for(const Slot& slot) {
  const SlotKind kind = slot.declaration->kind;
  return slot.type_name.empty()
             ? fmt::format("a {}", to_string(kind))
             : fmt::format("a {} {} type {}", to_string(kind),
                           kind == SlotKind::link ? "to an object of" : "of", slot.type_name);
}

std::string words_for(const StoredObject& object) {
  return fmt::format("a {} {}", object.is_group ? "group" : "dataset",
                     object.type_name.empty() ? "without a type" : "of type " + object.type_name);
}

bool has_kind_of(const StoredObject& object, const spec::Declaration& declared) {
  return declared.kind == SlotKind::link || object.is_group == (declared.kind == SlotKind::group);
}

class StructureCheck {
 public:
  StructureCheck(const Outline& outline, const spec::Catalog& catalog, Findings& findings)
      : outline_(outline), rules_(catalog), findings_(findings), seen_(outline.objects().size()) {
    is_draft_ = std::ranges::any_of(catalog.namespaces(), [](const spec::Namespace& space) {
      return space.name == "core" && space.version.starts_with("1.");
    });
    for (const StoredObject& object : outline.objects()) {
      steps_left_ += 200 * (1 + object.attributes.size() + object.members.size());
    }
  }

  void run() {
    for (const StoredObject& object : outline_.objects()) {
      check_type(object);
      while (!pending_.empty()) {
        const auto [next, rule] = pending_.front();
        pending_.pop_front();
        check(*next, *rule);
      }
      // What the root does not lead to by declared members, PyNWB does not look at.
      severity_ = Severity::warning;
    }
    for (const StoredObject& object : outline_.objects()) {
      report_undeclared(object, seen_[object.index], findings_);
      check_fixed_values(outline_, object, seen_[object.index], findings_);
    }
  }

 private:
  void spend(std::size_t steps) {
    if (steps > steps_left_) {
      throw InputError("the cached specifications ask for more checks than any real file needs");
    }
    steps_left_ -= steps;
  }

  void schedule(const StoredObject& object, const Rule& rule) {
    std::vector<const Rule*>& done = seen_[object.index].rules;
    spend(1 + done.size() / 16);
    if (std::ranges::find(done, &rule) == done.end()) {
      done.push_back(&rule);
      pending_.emplace_back(&object, &rule);
    }
  }

  void check_type(const StoredObject& object) {
    if (std::exchange(seen_[object.index].has_type_checked, true)) {
      return;
    }
    if (object.type != nullptr && has_kind_of(object, *object.type->declaration)) {
      schedule(object, rules_.of(*object.type));
    } else if (object.type != nullptr) {
      findings_.add(severity_, "wrong-type", {object.path},
                    fmt::format("it is {}, which is a type of {}; correct its neurodata_type",
                                words_for(object), to_string(object.type->declaration->kind)));
    } else if (object.attribute("neurodata_type") != nullptr) {
      findings_.add(object.parent == nullptr ? Severity::error : Severity::warning, "unknown-type",
                    {object.path},
                    fmt::format("no cached namespace defines its type {}, so it cannot be checked; "
                                "correct the name, or cache the extension in the file",
                                excerpt(object.type_name)));
    } else if (object.parent == nullptr) {
      findings_.error("missing-attribute", {object.path, "neurodata_type"},
                      "the root has no type, so nothing says what it must hold; add one");
    }
  }

  void check(const StoredObject& object, const Rule& rule) {
    spend(rule.attributes.size() + rule.slots.size());
    for (const auto& [name, attribute] : rule.attributes) {
      if (const StoredValues* values = object.attribute(name)) {
        check_values(outline_, object, *values, attribute.values, severities(), findings_);
      } else if (attribute.required) {
        findings_.add(severity_, "missing-attribute", {object.path, std::string(name)},
                      "the specification requires this attribute; add it");
      }
    }
    if (object.is_group) {
      check_members(object, rule);
    } else {
      check_values(outline_, object, object.values, rule.values, severities(), findings_);
    }
  }

  void check_members(const StoredObject& group, const Rule& rule) {
    std::vector<bool>& declared = seen_[group.index].declared_members;
    declared.resize(group.members.size());
    std::vector<std::size_t> filled(rule.slots.size());
    std::size_t unseen = 0;  // members that might fill any slot
    spend(group.members.size() * (1 + rule.unnamed_slots.size() / 4));
    for (std::size_t i = 0; i < group.members.size(); ++i) {
      const StoredObject::Member& member = group.members[i];
      if (member.state == MemberState::dangling) {
        continue;
      }
      const auto fill = [&](std::size_t slot) {
        declared[i] = true;
        ++filled[slot];
        return check_member(group, member, rule.slots[slot]);
      };
      bool is_placed = false;
      if (const auto named = rule.named_slots.find(member.link.name);
          named != rule.named_slots.end()) {
        is_placed = fill(named->second);
      } else if (member.object == nullptr) {
        ++unseen;
      }
      if (!is_placed && member.object != nullptr) {
        if (const auto slot = unnamed_slot_for(*member.object, rule, filled)) {
          fill(*slot);
        }
      }
    }
    for (std::size_t i = 0; i < rule.slots.size(); ++i) {
      check_count(group, rule.slots[i], filled[i], unseen);
    }
  }

  /// One that still needs a member, else one with room, and among those the closest in type.
  static std::optional<std::size_t> unnamed_slot_for(const StoredObject& object, const Rule& rule,
                                                     const std::vector<std::size_t>& filled) {
    std::optional<std::size_t> best;
    const auto need = [&](std::size_t i) {
      const spec::Count& count = rule.slots[i].declaration->count;
      return int{filled[i] < count.least} + int{filled[i] < count.most};
    };
    for (const std::size_t i : rule.unnamed_slots) {
      const Slot& slot = rule.slots[i];
      if (object.is_a(slot.type_name) &&
          (!best || need(i) > need(*best) ||
           (need(i) == need(*best) && slot.type && slot.type->is_a(rule.slots[*best].type_name)))) {
        best = i;
      }
    }
    return best;
  }

  /// False if the member does not belong in the slot.
  bool check_member(const StoredObject& group, const StoredObject::Member& member,
                    const Slot& slot) {
    const spec::Declaration& declared = *slot.declaration;
    if (member.link.kind != h5::Link::Kind::hard && !declared.linkable) {
      findings_.add(severity_, "illegal-link", {group.path_of(member.link.name)},
                    "the specification forbids a link here; store the object itself");
      return true;
    }
    if (member.object == nullptr) {
      return true;
    }
    const StoredObject& object = *member.object;
    const bool has_type = slot.type_name.empty() || object.may_be_a(slot.type_name);
    if (!has_type || !has_kind_of(object, declared)) {
      // PyNWB takes an optional member of another type for one that is not declared.
      findings_.add(has_type || declared.count.least > 0 ? severity_ : Severity::warning,
                    "wrong-type", {group.path_of(member.link.name)},
                    fmt::format("it is {}; put {} here", words_for(object), words_for(slot)));
      return false;
    }
    check_type(object);
    if (slot.type != nullptr && has_kind_of(object, *slot.type->declaration)) {
      schedule(object, rules_.of(*slot.type));
    }
    schedule(object, rules_.expand(*slot.rule));
    return true;
  }

  void check_count(const StoredObject& group, const Slot& slot, std::size_t found,
                   std::size_t unseen) {
    const auto& [least, most] = slot.declaration->count;
    if (const std::string& name = slot.declaration->name; !name.empty()) {
      if (found == 0 && least > 0) {
        findings_.add(severity_, fmt::format("missing-{}", to_string(slot.declaration->kind)),
                      {group.path_of(name)},
                      fmt::format("the specification requires {} here; add it", words_for(slot)));
      }
    } else if (found + unseen < least || found > most) {
      const char* bound = least == most ? "exactly" : found > most ? "at most" : "at least";
      findings_.add(severity_, "wrong-quantity", {group.path},
                    fmt::format("it holds {} of type {}; give it {} {}", found, slot.type_name,
                                bound, found > most ? most : least),
                    slot.type_name);
    }
  }

  /// The drafts of NWB 2, cached as core 1.x, name widths of numbers that their writers did not
  /// keep.
  [[nodiscard]] Severities severities() const {
    return {severity_, is_draft_ ? Severity::warning : severity_};
  }

  const Outline& outline_;
  spec::Rules rules_;
  Findings& findings_;
  std::vector<Coverage> seen_;
  std::deque<std::pair<const StoredObject*, const Rule*>> pending_;
  bool is_draft_ = false;
  Severity severity_ = Severity::error;
  std::size_t steps_left_ = 1'000'000;
};

}  // namespace

void check_structure(const Outline& outline, const spec::Catalog& catalog, Findings& findings) {
  try {
    StructureCheck(outline, catalog, findings).run();
  } catch (const InputError& error) {
    findings.error("limit", {"/specifications"},
                   fmt::format("{}, so the check stopped; write the file again with sound ones",
                               error.what()));
  }
}

}  // namespace nwbstim
