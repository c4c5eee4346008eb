#include <fmt/format.h>

#include <algorithm>

#include "validate/coverage.hpp"

namespace nwbstim {
namespace {

/// The storage format puts these on objects; no specification declares them.
bool is_bookkeeping(std::string_view attribute) {
  return attribute == "neurodata_type" || attribute == "namespace" || attribute == "object_id" ||
         attribute == ".specloc";
}

}  // namespace

void report_undeclared(const StoredObject& object, const Coverage& seen, Findings& findings) {
  const bool is_known = object.type ? object.type->is_complete : object.type_name.empty();
  if (seen.rules.empty() || !is_known) {
    return;
  }
  constexpr const char* advice =
      "the specification does not declare this {}, so readers may drop it; declare it in an "
      "extension, or remove it";
  for (const StoredValues& values : object.attributes) {
    const auto declares = [&](const spec::Rule* rule) {
      return rule->attributes.contains(values.attribute);
    };
    if (!is_bookkeeping(values.attribute) && std::ranges::none_of(seen.rules, declares)) {
      findings.warn("undeclared", {object.path, values.attribute},
                    fmt::format(advice, "attribute"));
    }
  }
  for (std::size_t i = 0; i < object.members.size(); ++i) {
    const StoredObject* found = object.members[i].object;
    if (found != nullptr && !seen.declared_members[i] && found->path != "/specifications" &&
        (found->type != nullptr || found->type_name.empty())) {
      findings.warn("undeclared", {object.path_of(object.members[i].link.name)},
                    fmt::format(advice, found->type       ? found->type_name
                                        : found->is_group ? "group"
                                                          : "dataset"));
    }
  }
}

}  // namespace nwbstim
