#pragma once

#include <map>
#include <nwbstim/component_type.hpp>

/// The little of the specification language that finding and annotating series needs.
namespace nwbstim::spec {

/// The parent of each type that the schema defines; empty for a type without one.
std::map<std::string, std::string> parent_types(const Schema& schema);

/// The namespaces that the schema includes.
std::vector<std::string> included_namespaces(const Schema& schema);

/// The schema's namespace document, including these namespaces too.
std::string including(const Schema& schema, const std::vector<std::string>& namespaces);

/// For each type in one source that fixes the text of an attribute, that text.
std::map<std::string, std::string> fixed_texts(const Schema& schema, std::string_view source_name,
                                               std::string_view attribute);

/// Whether this NWB core, as those before 2.1, demands a `help` attribute on every container.
bool demands_help(const Schema& core);

}  // namespace nwbstim::spec
