#pragma once

#include "spec/catalog.hpp"

namespace nwbstim::spec {

/// What the values of an attribute or a dataset must be, with inheritance applied.
struct ValueRule {
  std::optional<Dtype> dtype{};
  const std::vector<Lengths>* shapes = nullptr;
  const FixedValue* value = nullptr;
};

struct AttributeRule {
  bool required = false;
  ValueRule values{};
};

struct Rule;

/// A place in a group for one named member, or for any number of members of a type.
struct Slot {
  const Declaration* declaration = nullptr;  ///< the most derived: it gives name, kind and count
  std::string type_name{};                   ///< empty if any will do
  const Type* type = nullptr;                ///< null if there is none or it is not defined
  const Rule* rule = nullptr;                ///< to be completed by `Rules::expand`
};

/// What a group or a dataset must be, with inheritance applied.
struct Rule {
  /// The declarations that make it up, the most derived first.
  std::vector<const Declaration*> layers{};
  bool is_expanded = false;
  ValueRule values{};
  std::map<std::string_view, AttributeRule> attributes{};
  std::vector<Slot> slots{};
  std::map<std::string_view, std::size_t> named_slots{};  ///< places in `slots`
  std::vector<std::size_t> unnamed_slots{};
};

/// Applies inheritance one level at a time, as a file calls for it. Types may contain each other,
/// and a few lines of specification can describe a tree of any size.
class Rules {
 public:
  explicit Rules(const Catalog& catalog) : catalog_(catalog) {}

  /// These throw InputError once the rules have grown beyond a limit.
  const Rule& of(const Type& type);
  const Rule& expand(const Rule& rule);

 private:
  using Layers = std::vector<const Declaration*>;

  Rule& intern(Layers layers, const Type* type);
  Slot slot_of(const Layers& layers);
  void add_slots(Rule& rule);
  void spend(std::size_t steps);

  const Catalog& catalog_;
  std::map<Layers, Rule> rules_;
  std::map<const Type*, const Rule*> by_type_;
  std::size_t steps_ = 0;
};

}  // namespace nwbstim::spec
