#include "validate/outline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nwbstim/error.hpp>

namespace nwbstim {
namespace {

using Member = StoredObject::Member;

/// Bounds the depth of the tree, and so the memory that its paths take.
constexpr std::size_t longest_path = 8192;
/// HDF5 itself gives up after this many.
constexpr int most_soft_links = 16;

template <class T>
T opened(std::optional<T> listed) {
  if (!listed) {
    throw InputError("it is listed, but cannot be opened");
  }
  return std::move(*listed);
}

bool is_object_reference(const h5::DataType& type) {
  return type.kind == h5::DataType::Kind::object_reference && type.bytes == sizeof(h5::Address);
}

void read_references(const h5::Array& array, StoredValues& values, std::int64_t& budget) {
  const auto add = [&](std::size_t member, const std::string& name) {
    if (values.size() > budget) {
      return;
    }
    budget -= values.size();
    std::vector<h5::Address> targets;
    try {
      targets = array.references(name);
    } catch (const h5::OutOfReach&) {
      return;  // the object is sound, though its targets go unchecked
    }
    std::ranges::sort(targets);
    values.references.push_back({member, {targets.begin(), std::ranges::unique(targets).begin()}});
  };
  if (is_object_reference(values.type)) {
    add(0, {});
  }
  for (std::size_t i = 0; i < values.type.members.size(); ++i) {
    if (is_object_reference(values.type.members[i])) {
      add(i, values.type.members[i].name);
    }
  }
}

void read_fields(const h5::Object& object, StoredObject& stored, std::int64_t& reference_budget) {
  static constexpr std::array<std::string_view, 2> always_needed{"neurodata_type", "unit"};
  for (h5::AttributeSummary& summary : object.summarize_attributes(always_needed)) {
    stored.attributes.push_back({std::move(summary.name), std::move(summary.type),
                                 std::move(summary.shape), summary.is_null,
                                 std::move(summary.text)});
  }
  std::ranges::sort(stored.attributes, {}, &StoredValues::attribute);
  for (StoredValues& values : stored.attributes) {
    if (is_object_reference(values.type) || !values.type.members.empty()) {
      read_references(opened(object.attribute(values.attribute)), values, reference_budget);
    }
  }
  if (!object.is_group()) {
    const h5::Array array = object.values();
    stored.values = {.type = array.type(), .shape = array.shape()};
    read_references(array, stored.values, reference_budget);
  }
  for (h5::Link& link : object.links()) {
    stored.members.push_back({std::move(link)});
  }
  std::ranges::sort(stored.members, {}, [](const Member& m) -> auto& { return m.link.name; });
}

/// Follows soft links as HDF5 does, but in memory.
class LinkFollower {
 public:
  explicit LinkFollower(const StoredObject& root) : root_(root) {}

  Member::State follow(const StoredObject*& at, const Member& member) {
    if (member.link.kind == h5::Link::Kind::external) {
      return Member::State::external;
    }
    if (member.link.kind == h5::Link::Kind::hard) {
      at = member.object;
      return member.state;
    }
    if (++hops_ > most_soft_links) {
      return Member::State::dangling;
    }
    std::string_view path = member.link.target;
    at = path.starts_with('/') ? &root_ : at;
    auto state = Member::State::found;
    while (!path.empty() && state == Member::State::found) {
      const std::string_view name = path.substr(0, path.find('/'));
      path.remove_prefix(std::min(name.size() + 1, path.size()));
      if (!name.empty() && name != ".") {
        const Member* next = at->member(name);
        state = next != nullptr ? follow(at, *next) : Member::State::dangling;
      }
    }
    return state;
  }

  [[nodiscard]] bool has_looped() const { return hops_ > most_soft_links; }

 private:
  const StoredObject& root_;
  int hops_ = 0;
};

}  // namespace

std::int64_t StoredValues::size() const {
  double product = 1;
  for (const std::int64_t length : shape) {
    product = std::min(product * static_cast<double>(static_cast<std::uint64_t>(length)), 0x1p62);
  }
  return static_cast<std::int64_t>(product);
}

std::string StoredObject::path_of(std::string_view name) const {
  return (parent == nullptr ? "/" : path + "/").append(name);
}

const StoredValues* StoredObject::attribute(std::string_view name) const {
  const auto found = std::ranges::lower_bound(attributes, name, {}, &StoredValues::attribute);
  return found != attributes.end() && found->attribute == name ? &*found : nullptr;
}

const Member* StoredObject::member(std::string_view name) const {
  const auto found = std::ranges::lower_bound(
      members, name, {}, [](const Member& m) -> std::string_view { return m.link.name; });
  return found != members.end() && found->link.name == name ? &*found : nullptr;
}

const StoredObject* StoredObject::dataset(std::string_view name) const {
  const Member* found = member(name);
  return found && found->object && !found->object->is_group ? found->object : nullptr;
}

Outline::Outline(h5::Object root, const spec::Catalog& catalog, Findings& findings)
    : root_(std::move(root)), catalog_(catalog), findings_(findings) {
  read_tree();
  for (StoredObject& object : objects_) {
    resolve_links(object);
    check_references(object, object.values);
    for (const StoredValues& attribute : object.attributes) {
      check_references(object, attribute);
    }
  }
}

const StoredObject* Outline::at(h5::Address address) const {
  const auto found = by_address_.find(address);
  return found == by_address_.end() ? nullptr : found->second;
}

const StoredObject* Outline::at(const std::string& path) const {
  const StoredObject* object = &objects_.front();
  const Member link{{.name = "", .kind = h5::Link::Kind::soft, .target = path}};
  return LinkFollower(*object).follow(object, link) == Member::State::found ? object : nullptr;
}

h5::Object Outline::open(const StoredObject& object) const {
  return opened(root_.child(object.path));
}

h5::Array Outline::open(const StoredObject& object, const StoredValues& values) const {
  return values.attribute.empty() ? open(object).values()
                                  : opened(open(object).attribute(values.attribute));
}

StoredObject& Outline::add(const h5::Object& object, h5::Address address,
                           const StoredObject* parent) {
  StoredObject stored{objects_.size(), object.path(), parent, object.is_group()};
  read_fields(object, stored, reference_budget_);
  if (const StoredValues* type = stored.attribute("neurodata_type"); type && type->text) {
    stored.type_name = *type->text;
    const bool is_ambiguous = catalog_.is_ambiguous(stored.type_name);
    stored.type =
        catalog_.find(stored.type_name, is_ambiguous ? object.text("namespace").value_or("") : "");
  }
  by_address_[address] = &objects_.emplace_back(std::move(stored));
  return objects_.back();
}

void Outline::read_tree() {
  struct Open {
    h5::Object object;
    StoredObject* stored;
    std::size_t next = 0;
  };
  std::vector<Open> open{{root_, &add(root_, root_.address(), nullptr)}};
  while (!open.empty()) {
    StoredObject& group = *open.back().stored;
    if (open.back().next == group.members.size()) {
      open.pop_back();
      continue;
    }
    Member& member = group.members[open.back().next++];
    if (member.link.kind != h5::Link::Kind::hard) {
      continue;
    }
    try {
      if (const StoredObject* known = at(member.link.address)) {
        member.object = known;
      } else if (group.path.size() + member.link.name.size() > longest_path) {
        findings_.error("limit", {group.path},
                        fmt::format("a path below it passes the limit of {} characters, and is not "
                                    "checked; nest the groups less deeply",
                                    longest_path));
      } else if (auto child = open.back().object.child(member.link.name)) {
        StoredObject& stored = add(*child, member.link.address, &group);
        member.object = &stored;
        open.push_back({std::move(*child), &stored});
      }
    } catch (const InputError& error) {
      findings_.damage({group.path_of(member.link.name)}, error);
    }
    member.state = member.object ? Member::State::found : Member::State::unreadable;
  }
}

void Outline::resolve_links(StoredObject& group) {
  for (Member& member : group.members) {
    LinkFollower follower(objects_.front());
    const StoredObject* target = &group;
    member.state = follower.follow(target, member);
    member.object = member.state == Member::State::found ? target : nullptr;
    const h5::Link& link = member.link;
    if (follower.has_looped()) {
      findings_.error(
          "link-cycle", {group.path_of(link.name)},
          "the link leads round to itself, or through more links than HDF5 follows; remove it");
    } else if (member.state == Member::State::dangling) {
      findings_.warn("dangling-link", {group.path_of(link.name)},
                     fmt::format("the link leads to {}, which does not exist; restore that or "
                                 "remove the link",
                                 link.target));
    } else if (member.state == Member::State::external) {
      findings_.warn("external-link", {group.path_of(link.name)},
                     fmt::format("the link leaves the file for {}, and is not followed; keep the "
                                 "two files together",
                                 link.target));
    }
  }
}

void Outline::check_references(const StoredObject& object, const StoredValues& values) {
  for (const StoredValues::References& references : values.references) {
    if (!std::ranges::all_of(references.targets, [&](h5::Address to) { return at(to); })) {
      findings_.warn("dangling-reference", {object.path, values.attribute},
                     "a reference is null, or its target is no longer in the file; point it at "
                     "the object that is meant");
    }
  }
}

}  // namespace nwbstim
