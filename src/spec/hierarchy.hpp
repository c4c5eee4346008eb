#pragma once

#include <map>
#include <nwbstim/component_type.hpp>
#include <set>
#include <span>

/// The little of the specification language that finding and annotating series needs.
namespace nwbstim::spec {

/// The parent of each type that the schema defines; empty for a type without one.
std::map<std::string, std::string> parent_types(const Schema& schema);

/// The namespaces that the schema includes.
std::vector<std::string> included_namespaces(const Schema& schema);

/// Whether it includes every type of that namespace.
bool includes_whole(const Schema& schema, std::string_view space);

/// The types of these schemas that hold themselves, at any remove, and those that hold or inherit
/// from such a type.
std::set<std::string> recursive_types(std::span<const Schema> schemas);

struct Inclusion {
  std::string space;
  std::vector<std::string> types{};  ///< empty for all
};

/// The schema's namespace document, including these namespaces too, and no longer `without`.
std::string including(const Schema& schema, const std::vector<Inclusion>& inclusions,
                      std::string_view without = {});

/// For each type that fixes the text of an attribute or gives it a default, that text.
std::map<std::string, std::string> prescribed_texts(const Schema& schema,
                                                    std::string_view attribute);

/// Whether this NWB core, as those before 2.1, demands a `help` attribute on every container.
bool demands_help(const Schema& core);

}  // namespace nwbstim::spec
