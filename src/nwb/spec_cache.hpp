#pragma once

#include <functional>
#include <nwbstim/component_type.hpp>
#include <set>

#include "hdf5/hdf5.hpp"

/// The copies of specifications that a file keeps under /specifications.
namespace nwbstim {

/// The latest version of each cached namespace. Sources are read only of those for whose name and
/// version `wants_sources` is true, or of all without it. Throws InputError beyond the size limit.
std::vector<Schema> read_cached_schemas(
    const h5::Object& root, const std::function<bool(const Schema&)>& wants_sources = {});

/// The latest cached version of a namespace, or empty.
std::string cached_version(const h5::Object& root, std::string_view name);

/// Those of our own namespaces of which the file caches an earlier version.
std::vector<std::shared_ptr<const Schema>> outdated_schemas(const h5::Object& root);

/// Core and the HDMF namespaces, as opposed to extensions.
bool is_core_namespace(std::string_view name);

/// Whether `strip` takes core out of the cache again: it does in a file that came without.
enum class CoreSchemas { until_stripped, for_good };

/// Caches the extensions, each after those that it builds on, and core if the file caches none.
void cache_schemas(const h5::Object& root,
                   const std::vector<std::shared_ptr<const Schema>>& extensions, CoreSchemas core);

/// Removes what `cache_schemas` added, unless a namespace that another program cached needs it.
void uncache_schemas(const h5::Object& root);

}  // namespace nwbstim
