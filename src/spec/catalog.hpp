#pragma once

#include <deque>
#include <map>
#include <nwbstim/component_type.hpp>
#include <set>

#include "spec/spec.hpp"

namespace nwbstim::spec {

struct Type {
  const Declaration* declaration = nullptr;
  const Type* parent = nullptr;  ///< the line of parents is short, and never loops
  bool is_complete = true;       ///< false if an ancestor is not defined

  [[nodiscard]] const std::string& name() const { return declaration->defines; }
  [[nodiscard]] bool is_a(std::string_view ancestor) const;
};

/// The types of a set of namespaces, and what is wrong with those. Any text gives a catalog.
class Catalog {
 public:
  struct Flaw {
    enum class Kind { invalid, missing_dependency };
    Kind kind;
    std::string space;
    std::string message;
  };

  /// `standard` stands in for NWB core, and for any dependency, that is not cached or is unusable.
  Catalog(const std::vector<Schema>& cached, const std::vector<Schema>& standard);
  Catalog(const Catalog&) = delete;
  Catalog& operator=(const Catalog&) = delete;

  /// Null if there is none. Of several of that name, the one that `space` defines or depends on.
  [[nodiscard]] const Type* find(const std::string& name, const std::string& space) const;
  /// Whether `find` needs its second argument for this name.
  [[nodiscard]] bool is_ambiguous(const std::string& name) const;

  [[nodiscard]] const std::deque<Type>& types() const { return types_; }
  [[nodiscard]] const std::deque<Namespace>& namespaces() const { return namespaces_; }
  [[nodiscard]] const std::vector<Flaw>& flaws() const { return flaws_; }

 private:
  [[nodiscard]] const Namespace* namespace_named(const std::string& name) const;
  void load(const Schema& schema);
  void supply_dependencies(const std::vector<Schema>& standard);
  void trace_dependencies(const Namespace& space);
  void add_types(const Declaration& declared);
  void link_to_parent(Type& type);
  void check_ancestry(Type& type);
  void check_uses(const Declaration& declared, std::set<std::string>& unknown) const;

  std::deque<Namespace> namespaces_;
  std::map<std::string, std::set<std::string>> dependencies_;  // direct or not
  std::deque<Type> types_;
  std::map<std::string, std::vector<const Type*>> by_name_;
  std::vector<Flaw> flaws_;
};

}  // namespace nwbstim::spec
