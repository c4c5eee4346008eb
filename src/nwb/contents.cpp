#include "nwb/contents.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <nwbstim/limits.hpp>
#include <nwbstim/text.hpp>
#include <unordered_set>

#include "nwb/spec_cache.hpp"
#include "protocol/recipe.hpp"
#include "spec/hierarchy.hpp"

namespace nwbstim {

void require_nwb2(const h5::Object& root) {
  const auto old_version = root.child("nwb_version");
  const std::string version = root.text("nwb_version")
                                  .value_or(old_version && !old_version->is_group()
                                                ? old_version->values().text().value_or("")
                                                : "");
  if (version.starts_with("NWB-1") || version.starts_with("1.")) {
    throw InputError(
        fmt::format("{}: is an NWB 1 file ({}); nwbstim reads NWB 2, so convert it first",
                    root.place(), version));
  }
  if (version.empty() && !root.attribute("neurodata_type")) {
    throw InputError(root.place() + ": is an HDF5 file, but not NWB: it has no nwb_version");
  }
}

NwbFile::Contents::Contents(const std::filesystem::path& path, TypeCatalog given_types)
    : file(path, h5::File::Mode::read), types(std::move(given_types)) {
  require_nwb2(file.root());
  load_cached_types();
  walk();
}

void NwbFile::Contents::load_cached_types() {
  const auto known_version = [&](const Schema& schema) {
    const auto& known = TypeCatalog::built_in().schemas();
    const auto found =
        std::ranges::find_if(known, [&](const auto& own) { return own->name == schema.name; });
    return found == known.end() ? "" : (*found)->version;
  };
  const auto is_new = [&](const Schema& schema) {
    return !is_core_namespace(schema.name) && natural_less(known_version(schema), schema.version);
  };
  std::vector<std::shared_ptr<const Schema>> pending;
  for (Schema& schema : read_cached_schemas(file.root(), is_new)) {
    if (!is_new(schema)) {
      continue;
    }
    if (const std::string known = known_version(schema); !known.empty()) {
      notes.push_back(
          fmt::format("it was written with {} {}, and this nwbstim knows {}; newer types and "
                      "fields are not understood",
                      schema.name, schema.version, known));
    }
    extension_parents_.merge(spec::parent_types(schema));
    pending.push_back(std::make_shared<const Schema>(std::move(schema)));
  }
  // One namespace may build on another that comes later in the alphabet.
  std::vector<std::shared_ptr<ComponentType>> added;
  const auto adds_types = [&](const std::shared_ptr<const Schema>& schema) {
    const auto is_component = [&](const auto& entry) {
      return types.find(entry.second) && !types.find(entry.first);
    };
    if (std::ranges::none_of(extension_parents_, is_component)) {
      return false;
    }
    const auto more = types.add(schema);
    added.insert(added.end(), more.begin(), more.end());
    return !more.empty();
  };
  try {
    for (int round = 0; round < limits::nesting && std::ranges::count_if(pending, adds_types) > 0;
         ++round) {
    }
    attach_recipes(types, added);
  } catch (const InputError& error) {
    notes.push_back(fmt::format(
        "a cached extension is faulty, so its stored components are taken as they are: {}",
        error.what()));
  }
}

/// Whether the group is a series or a protocol, and so holds nothing more to look for.
bool NwbFile::Contents::classify(const h5::Object& group, h5::Address address) {
  const auto nwb_type = group.text("neurodata_type");
  if (!nwb_type) {
    return false;
  }
  Found found{group.path(), address, *nwb_type};
  std::string name = *nwb_type;
  for (int generation = 0; generation < limits::nesting; ++generation) {
    for (const SeriesType& type : series_types) {
      if (name == type.core || name == type.composed) {
        found.type = &type;
        found.composed = name == type.composed;
        series.push_back(std::move(found));
        return true;
      }
    }
    if (name == "CurrentClampSeries" || name == "VoltageClampSeries" ||
        name == "IZeroClampSeries" || name == "VisualProtocol") {
      (name == "VisualProtocol" ? visual : responses).push_back(std::move(found));
      return true;
    }
    const auto parent = extension_parents_.find(name);
    if (parent == extension_parents_.end()) {
      break;
    }
    name = parent->second;
  }
  return false;
}

/// Follows hard links alone, each object once. /stimulus comes first, so that a series with several
/// names goes by the one that it has there.
void NwbFile::Contents::walk() {
  std::unordered_set<h5::Address> seen{file.root().address()};
  std::deque<std::string> pending{"/"};
  while (!pending.empty()) {
    const h5::Object group = open(pending.front());
    pending.pop_front();
    const bool is_stimulus = group.path().starts_with("/stimulus");
    for (const auto& link : group.links()) {
      if (link.kind == h5::Link::Kind::external && is_stimulus) {
        notes.push_back(fmt::format("{} is a link into another file ({}), which is not followed",
                                    group.path_of(link.name), link.target));
      }
      if (link.kind != h5::Link::Kind::hard || group.path_of(link.name) == "/specifications" ||
          !seen.insert(link.address).second) {
        continue;
      }
      try {
        const auto child = group.child(link.name);
        if (child && child->is_group() && !classify(*child, link.address)) {
          pending.insert(child->path().starts_with("/stimulus") ? pending.begin() : pending.end(),
                         child->path());
        }
      } catch (const InputError& error) {
        notes.emplace_back(error.what());
      }
    }
  }
}

h5::Object NwbFile::Contents::open(const std::string& path) const {
  auto object = file.root().child(path);
  if (!object) {
    throw InputError(fmt::format("{}: has no {}", file.root().place(), path));
  }
  return std::move(*object);
}

std::string NwbFile::Contents::response_to(const std::string& stimulus_path) const {
  std::call_once(paired_, [&] { response_paths_ = pair_responses(*this); });
  const auto found = response_paths_.find(stimulus_path);
  return found == response_paths_.end() ? "" : found->second;
}

}  // namespace nwbstim
