#include "spec/catalog.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/error.hpp>

#include "spec/parse.hpp"

namespace nwbstim::spec {
namespace {

using FlawKind = Catalog::Flaw::Kind;

constexpr int most_ancestors = 64;
constexpr std::size_t most_namespaces = 128;

const Schema* schema_named(const std::vector<Schema>& schemas, const std::string& name) {
  const auto found = std::ranges::find(schemas, name, &Schema::name);
  return found == schemas.end() ? nullptr : &*found;
}

}  // namespace

bool Type::is_a(std::string_view ancestor) const {
  return name() == ancestor || (parent != nullptr && parent->is_a(ancestor));
}

Catalog::Catalog(const std::vector<Schema>& cached, const std::vector<Schema>& standard) {
  for (const Schema& schema : cached) {
    load(schema);
  }
  supply_dependencies(standard);
  for (const Namespace& space : namespaces_) {
    trace_dependencies(space);
    for (const Declaration& declared : space.types) {
      add_types(declared);
    }
  }
  for (Type& type : types_) {
    link_to_parent(type);
  }
  for (Type& type : types_) {
    check_ancestry(type);
  }
  for (const Namespace& space : namespaces_) {
    std::set<std::string> unknown;
    for (const Declaration& declared : space.types) {
      check_uses(declared, unknown);
    }
    for (const std::string& name : unknown) {
      flaws_.push_back({FlawKind::missing_dependency, space.name,
                        fmt::format("uses the type {}, which no cached namespace defines", name)});
    }
  }
}

const Type* Catalog::find(const std::string& name, const std::string& space) const {
  const auto found = by_name_.find(name);
  if (found == by_name_.end()) {
    return nullptr;
  }
  const auto known = dependencies_.find(space);
  const auto distance = [&](const Type* type) {
    const std::string& home = type->declaration->space;
    return home == space ? 0 : known != dependencies_.end() && known->second.contains(home) ? 1 : 2;
  };
  return *std::ranges::min_element(found->second, {}, distance);
}

bool Catalog::is_ambiguous(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found != by_name_.end() && found->second.size() > 1;
}

const Namespace* Catalog::namespace_named(const std::string& name) const {
  const auto found = std::ranges::find(namespaces_, name, &Namespace::name);
  return found == namespaces_.end() ? nullptr : &*found;
}

void Catalog::load(const Schema& schema) {
  try {
    if (namespaces_.size() >= most_namespaces) {
      throw InputError(fmt::format("it is past the limit of {} namespaces", most_namespaces));
    }
    namespaces_.push_back(parse_namespace(schema));
  } catch (const InputError& error) {
    flaws_.push_back({FlawKind::invalid, schema.name, std::string("is unusable: ") + error.what()});
  }
}

void Catalog::supply_dependencies(const std::vector<Schema>& standard) {
  const auto supply = [&](const std::string& name) {
    if (const Schema* schema = schema_named(standard, name); schema && !namespace_named(name)) {
      namespaces_.push_back(parse_namespace(*schema));
    }
  };
  for (const Namespace& space : namespaces_) {
    for (const std::string& name : space.dependencies) {
      if (namespace_named(name) == nullptr) {
        flaws_.push_back({FlawKind::missing_dependency, space.name,
                          fmt::format("depends on {}, of which no usable copy is cached{}", name,
                                      schema_named(standard, name) ? " (ours stands in)" : "")});
      }
    }
  }
  supply("core");
  // The list grows on the way.
  for (std::size_t i = 0; i < namespaces_.size(); ++i) {
    for (const std::string& name : namespaces_[i].dependencies) {
      supply(name);
    }
  }
}

void Catalog::trace_dependencies(const Namespace& space) {
  std::set<std::string>& reached = dependencies_[space.name];
  for (std::vector<const Namespace*> open{&space}; !open.empty();) {
    const Namespace* next = open.back();
    open.pop_back();
    for (const std::string& name : next->dependencies) {
      if (const Namespace* found = namespace_named(name); found && reached.insert(name).second) {
        open.push_back(found);
      }
    }
  }
  if (reached.contains(space.name)) {
    flaws_.push_back({FlawKind::invalid, space.name, "depends on itself"});
  }
}

void Catalog::add_types(const Declaration& declared) {
  if (!declared.defines.empty()) {
    std::vector<const Type*>& namesakes = by_name_[declared.defines];
    if (namesakes.empty() || namesakes.back()->declaration->space != declared.space) {
      namesakes.push_back(&types_.emplace_back(Type{&declared}));
    }
  }
  for (const Declaration& member : declared.members) {
    add_types(member);
  }
}

void Catalog::link_to_parent(Type& type) {
  const Declaration& declared = *type.declaration;
  if (declared.includes.empty() || declared.includes == declared.defines) {
    return;
  }
  type.parent = find(declared.includes, declared.space);
  if (type.parent != nullptr && type.parent->declaration->kind != declared.kind) {
    flaws_.push_back(
        {FlawKind::invalid, declared.space,
         fmt::format("derives the {} {} from the {} {}", to_string(declared.kind), type.name(),
                     to_string(type.parent->declaration->kind), declared.includes)});
    type.parent = nullptr;
  }
  type.is_complete = type.parent != nullptr;
}

void Catalog::check_ancestry(Type& type) {
  int depth = 0;
  for (const Type* ancestor = type.parent; ancestor != nullptr; ancestor = ancestor->parent) {
    type.is_complete = type.is_complete && ancestor->is_complete;
    if (ancestor == &type || ++depth > most_ancestors) {
      flaws_.push_back({FlawKind::invalid, type.declaration->space,
                        fmt::format("has a type {} that inherits from itself, or from more than {} "
                                    "ancestors",
                                    type.name(), most_ancestors)});
      type.parent = nullptr;
      type.is_complete = false;
      return;
    }
  }
}

void Catalog::check_uses(const Declaration& declared, std::set<std::string>& unknown) const {
  if (!declared.includes.empty() && !by_name_.contains(declared.includes)) {
    unknown.insert(declared.includes);
  }
  for (const Declaration& member : declared.members) {
    check_uses(member, unknown);
  }
}

}  // namespace nwbstim::spec
