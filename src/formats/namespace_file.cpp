#include "formats/namespace_file.hpp"

#include <fmt/format.h>

#include "formats/json_text.hpp"

namespace nwbstim {
namespace {

DocumentNode read_spec_document(const std::filesystem::path& path) {
  auto documents = read_documents(path);
  if (documents.size() != 1 || documents.front().kind != DocumentNode::Kind::map) {
    throw InputError(path.string() + ": must hold one map in the NWB specification language");
  }
  return std::move(documents.front());
}

Schema read_namespace(DocumentNode entry, const std::filesystem::path& path) {
  // Each of these names an HDF5 object in the cache.
  const auto cache_name = [&](std::string text, std::string_view what, int line) {
    if (text.empty() || text == "." || text.find('/') != std::string::npos) {
      throw InputError(
          fmt::format("{}:{}: the namespace needs a {}, without \"/\"", path.string(), line, what));
    }
    return text;
  };
  const auto text_of = [&](std::string_view key) {
    const DocumentNode* node = entry.find(key);
    return cache_name(node != nullptr ? node->text : "", key, entry.line);
  };
  Schema schema{text_of("name"), text_of("version"), "", {}};
  for (auto& field : entry.items) {
    field.quoted = true;  // a version such as 1.0 is text
    if (field.key != "schema") {
      continue;
    }
    for (auto& part : field.items) {
      for (auto& source : part.items) {
        if (source.key == "source") {
          const std::filesystem::path file = path.parent_path() / source.text;
          source.text = cache_name(file.stem().string(), "source", source.line);
          schema.sources.push_back({source.text, to_json(read_spec_document(file))});
        }
      }
    }
  }
  schema.namespace_json = json_text({{"namespaces", JsonValue::array({json_of(entry)})}});
  return schema;
}

}  // namespace

std::vector<Schema> read_namespace_file(const std::filesystem::path& path) {
  const DocumentNode document = read_spec_document(path);
  const DocumentNode* entries = document.find("namespaces");
  if (entries == nullptr || entries->kind != DocumentNode::Kind::list) {
    throw InputError(path.string() +
                     ": has no list of \"namespaces\"; give the extension's *.namespace.yaml");
  }
  std::vector<Schema> schemas;
  schemas.reserve(entries->items.size());
  for (const auto& entry : entries->items) {
    schemas.push_back(read_namespace(entry, path));
  }
  return schemas;
}

}  // namespace nwbstim
