#include "validate/link_cycles.hpp"

namespace nwbstim {

void report_link_cycles(const Outline& outline, Findings& findings) {
  enum class Visit : char { not_yet, open, done };
  struct Step {
    const StoredObject* group = nullptr;
    const StoredObject::Member* member = nullptr;
  };
  struct Open {
    const StoredObject* group;
    Step last_link;  // a cycle is the fault of a link, not of a group's own child
    std::size_t next = 0;
  };
  std::vector<Visit> visits(outline.objects().size());
  visits[0] = Visit::open;
  for (std::vector<Open> open{{&outline.objects().front(), {}}}; !open.empty();) {
    auto& [group, last_link, next] = open.back();
    if (next == group->members.size()) {
      visits[group->index] = Visit::done;
      open.pop_back();
      continue;
    }
    const StoredObject::Member& member = group->members[next++];
    const StoredObject* target = member.object;
    if (target == nullptr || visits[target->index] == Visit::done) {
      continue;
    }
    const Step link = target->parent == group ? last_link : Step{group, &member};
    if (visits[target->index] == Visit::open) {
      findings.error("link-cycle", {link.group->path_of(link.member->link.name)},
                     "the link leads back to a group that holds it, so readers go round for ever; "
                     "remove it");
    } else {
      visits[target->index] = Visit::open;
      open.push_back({target, link});
    }
  }
}

}  // namespace nwbstim
