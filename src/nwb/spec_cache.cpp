#include "nwb/spec_cache.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/limits.hpp>
#include <nwbstim/text.hpp>
#include <ranges>

#include "model/embedded.hpp"
#include "spec/hierarchy.hpp"

namespace nwbstim {
namespace {

/// Marks what nwbstim added to the cache, so that `strip` takes away that and nothing else.
const std::string added_mark = "cached_by";

std::optional<h5::Object> cache_of(const h5::Object& root) {
  const auto location = root.attribute(".specloc");
  if (const auto path = location ? location->text() : std::nullopt) {
    return root.child(*path);
  }
  if (location && location->type().kind == h5::DataType::Kind::object_reference &&
      location->size() == 1) {
    const h5::Address address = location->references().front();
    for (const auto& link : root.links()) {
      if (link.kind == h5::Link::Kind::hard && link.address == address) {
        return root.child(link.name);
      }
    }
  }
  return root.child("specifications");
}

std::string latest_version(const h5::Object& versions) {
  const auto is_numbered = [](const std::string& name) {
    return name != "unversioned" && name != "None";
  };
  std::string latest;
  for (const auto& link : versions.links()) {
    if (latest.empty() || !is_numbered(latest) ||
        (is_numbered(link.name) && natural_less(latest, link.name))) {
      latest = link.name;
    }
  }
  return latest;
}

void write_schema(const h5::Object& cache, const Schema& schema, const std::string& namespace_json,
                  bool mark) {
  if (cache.has_link(schema.name)) {
    cache.remove(schema.name);
  }
  const h5::Object group = cache.create_group(schema.name).create_group(schema.version);
  if (mark) {
    group.set_attribute(added_mark, h5::Data::text("nwbstim"));
  }
  group.create_dataset("namespace", h5::Data::text(namespace_json));
  for (const auto& source : schema.sources) {
    group.create_dataset(source.name, h5::Data::text(source.json));
  }
}

/// The namespaces `names` and all that they include, at any remove.
std::set<std::string> with_dependencies(std::set<std::string> names,
                                        const std::vector<Schema>& schemas) {
  for (std::size_t before = 0; before != names.size();) {
    before = names.size();
    for (const auto& schema : schemas) {
      if (names.contains(schema.name)) {
        const auto included = spec::included_namespaces(schema);
        names.insert(included.begin(), included.end());
      }
    }
  }
  return names;
}

/// The types that stand where core NWB requires one of its own: that of the root, and those of the
/// devices, electrodes and sites to which links must lead.
std::set<std::string> types_in_required_places(const h5::Object& root) {
  std::set<std::string> types{root.text("neurodata_type").value_or("")};
  for (const std::string folder : {"devices", "extracellular_ephys", "intracellular_ephys",
                                   "optogenetics", "optophysiology"}) {
    const auto group = root.child("general/" + folder);
    for (const auto& link : group ? group->links() : std::vector<h5::Link>{}) {
      if (const auto member = group->child(link.name)) {
        types.insert(member->text("neurodata_type").value_or(""));
      }
    }
  }
  return types;
}

/// PyNWB validates the whole file against each namespace that no other includes, and fails on a
/// type which that one does not know. So a namespace that joins the cache includes the extensions
/// that are there, unless they include it, or two of them define the same type.
///
/// HDMF 4.2 recurses without end when it includes a type that holds itself, as ndx-mies has. Of
/// such an extension the other types are included, and only if the validator needs one.
std::vector<spec::Inclusion> namespaces_to_include(const Schema& added,
                                                   const std::vector<Schema>& cached,
                                                   const h5::Object& root) {
  auto defined = spec::parent_types(added);
  const std::set<std::string> recursive = spec::recursive_types(cached);
  std::vector<spec::Inclusion> inclusions;
  const auto defines_recursive = [&](const Schema& schema) {
    return std::ranges::any_of(spec::parent_types(schema),
                               [&](const auto& type) { return recursive.contains(type.first); });
  };
  for (const auto& other : cached) {
    const std::set<std::string> reached = with_dependencies({other.name}, cached);
    auto types = spec::parent_types(other);
    if (is_core_namespace(other.name) || reached.contains(added.name) ||
        std::ranges::any_of(types,
                            [&](const auto& type) { return defined.contains(type.first); })) {
      continue;
    }
    spec::Inclusion inclusion{other.name};
    // One of ours that is cached already includes no more of such an extension than it may.
    if (!recursive.empty() && other.name != extension_name &&
        std::ranges::any_of(cached, [&](const Schema& schema) {
          return reached.contains(schema.name) && defines_recursive(schema);
        })) {
      std::ranges::copy_if(types | std::views::keys, std::back_inserter(inclusion.types),
                           [&](const std::string& name) { return !recursive.contains(name); });
      const std::set<std::string> required = types_in_required_places(root);
      if (std::ranges::none_of(inclusion.types,
                               [&](const std::string& name) { return required.contains(name); })) {
        continue;
      }
    }
    defined.merge(types);
    inclusions.push_back(std::move(inclusion));
  }
  return inclusions;
}

/// The namespace document to cache. HDMF copies every type of every inclusion each time that it
/// opens the file, so core is not included a second time beside a namespace that has all of it.
std::string namespace_to_cache(const Schema& added, const std::vector<Schema>& cached,
                               const h5::Object& root) {
  const std::vector<spec::Inclusion> inclusions = namespaces_to_include(added, cached, root);
  const auto brings_core = [&](const spec::Inclusion& inclusion) {
    return inclusion.types.empty() &&
           (inclusion.space == extension_name ||
            spec::includes_whole(*std::ranges::find(cached, inclusion.space, &Schema::name),
                                 "core"));
  };
  return spec::including(added, inclusions,
                         std::ranges::any_of(inclusions, brings_core) ? "core" : "");
}

/// Whether the cached copy of a namespace can stay. Later versions only add.
bool serves_for(const Schema& cached, const Schema& wanted, const h5::Object& root) {
  if (natural_less(cached.version, wanted.version)) {
    return false;
  }
  if (wanted.name == extension_name && cached.version != wanted.version) {
    return true;
  }
  const auto types = spec::parent_types(cached);
  for (const auto& type : spec::parent_types(wanted)) {
    if (!types.contains(type.first)) {
      throw CheckError(fmt::format(
          "{}: caches {} {} without the type {}; give the changed extension a higher version",
          root.place(), cached.name, cached.version, type.first));
    }
  }
  return true;
}

}  // namespace

bool is_core_namespace(std::string_view name) {
  return name == "core" || name == "hdmf-common" || name == "hdmf-experimental";
}

std::vector<Schema> read_cached_schemas(const h5::Object& root,
                                        const std::function<bool(const Schema&)>& wants_sources) {
  std::vector<Schema> schemas;
  const auto cache = cache_of(root);
  std::size_t bytes = 0;
  for (const auto& link : cache ? cache->links() : std::vector<h5::Link>{}) {
    const auto versions = cache->child(link.name);
    const std::string version = versions ? latest_version(*versions) : "";
    const auto group = version.empty() ? std::nullopt : versions->child(version);
    if (!group) {
      continue;
    }
    Schema& schema = schemas.emplace_back(Schema{link.name, version, "", {}});
    if (wants_sources && !wants_sources(schema)) {
      continue;
    }
    for (const auto& entry : group->links()) {
      const auto dataset = group->child(entry.name);
      std::string json =
          dataset && !dataset->is_group() ? dataset->values().text().value_or("") : "";
      bytes += json.size() + 1024;
      if (bytes > limits::cached_spec_bytes) {
        throw InputError(fmt::format("{}: the cached specifications pass the limit of {} MiB",
                                     group->place(), limits::cached_spec_bytes >> 20));
      }
      if (entry.name == "namespace") {
        schema.namespace_json = std::move(json);
      } else {
        schema.sources.push_back({entry.name, std::move(json)});
      }
    }
  }
  return schemas;
}

std::string cached_version(const h5::Object& root, std::string_view name) {
  const auto cache = cache_of(root);
  const auto versions = cache ? cache->child(std::string(name)) : std::nullopt;
  return versions ? latest_version(*versions) : "";
}

std::vector<std::shared_ptr<const Schema>> outdated_schemas(const h5::Object& root) {
  std::vector<std::shared_ptr<const Schema>> outdated;
  std::ranges::copy_if(TypeCatalog::built_in().schemas(), std::back_inserter(outdated),
                       [&](const auto& own) {
                         const std::string cached = cached_version(root, own->name);
                         return !cached.empty() && natural_less(cached, own->version);
                       });
  return outdated;
}

void cache_schemas(const h5::Object& root,
                   const std::vector<std::shared_ptr<const Schema>>& extensions, CoreSchemas core) {
  std::vector<Schema> cached = read_cached_schemas(
      root, [](const Schema& schema) { return !is_core_namespace(schema.name); });
  const auto existing = cache_of(root);
  const h5::Object cache = existing ? *existing : root.create_group("specifications");
  if (!root.attribute(".specloc")) {
    root.set_attribute(".specloc", h5::Data::reference(cache.address()));
  }
  // With our namespace alone in the cache, PyNWB's validator would not find core.
  if (std::ranges::count(cached, "core", &Schema::name) == 0) {
    for (const auto& schema : embedded::core_schemas()) {
      if (std::ranges::count(cached, schema.name, &Schema::name) == 0 &&
          schema.name != "hdmf-experimental") {
        write_schema(cache, schema, schema.namespace_json, core == CoreSchemas::until_stripped);
      }
    }
  }
  for (const auto& extension : extensions) {
    const auto old = std::ranges::find(cached, extension->name, &Schema::name);
    if (old != cached.end() && serves_for(*old, *extension, root)) {
      continue;
    }
    std::erase_if(cached, [&](const Schema& schema) { return schema.name == extension->name; });
    Schema added = *extension;
    added.namespace_json = namespace_to_cache(added, cached, root);
    write_schema(cache, added, added.namespace_json, true);
    cached.push_back(std::move(added));
  }
}

void uncache_schemas(const h5::Object& root) {
  const auto cache = cache_of(root);
  const std::vector<Schema> cached = read_cached_schemas(root);
  std::set<std::string> in_use;
  for (const auto& schema : cached) {
    if (!cache->child(schema.name + "/" + schema.version)->attribute(added_mark)) {
      in_use.insert(schema.name);
    }
  }
  in_use = with_dependencies(std::move(in_use), cached);
  for (const auto& schema : cached) {
    if (!in_use.contains(schema.name)) {
      cache->remove(schema.name);
    }
  }
  if (!cached.empty() && cache->links().empty()) {
    root.remove(cache->path());
    root.remove_attribute(".specloc");
  }
}

}  // namespace nwbstim
