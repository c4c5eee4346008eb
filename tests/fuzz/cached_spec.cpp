#include <cstdint>
#include <nwbstim/error.hpp>

#include "protocol/recipe.hpp"
#include "spec/hierarchy.hpp"
#include "spec/rules.hpp"

/// The input is the source of a cached namespace. After a zero byte, it may give the namespace's
/// own document too.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace nwbstim;
  const std::string input(data, data + size);
  const std::size_t split = input.find('\0');
  const std::string listing =
      split == std::string::npos ? R"({"namespaces": [{"name": "x", "schema": [{"source": "s"}]}]})"
                                 : input.substr(split + 1);
  const Schema schema{"x", "1", listing, {{"s", input.substr(0, split)}}};
  spec::parent_types(schema);
  for (const std::string& space : spec::included_namespaces(schema)) {
    spec::including(schema, {{space}}, space);
  }
  const spec::Catalog catalog({schema}, {});
  spec::Rules rules(catalog);
  try {
    for (const spec::Type& type : catalog.types()) {
      (void)type.is_a("");
      for (const spec::Slot& slot : rules.of(type).slots) {
        rules.expand(*slot.rule);
      }
    }
    TypeCatalog types;
    attach_recipes(types, types.add(std::make_shared<const Schema>(schema)));
  } catch (const InputError&) {
    return 0;  // past a limit, or a faulty recipe
  }
  return 0;
}
