#include "nwb/contents.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <nwbstim/limits.hpp>
#include <nwbstim/text.hpp>
#include <set>
#include <unordered_set>
#include <utility>

#include "nwb/spec_cache.hpp"
#include "protocol/recipe.hpp"
#include "spec/hierarchy.hpp"

namespace nwbstim {
namespace {

const std::string templates_folder = "/stimulus/templates";

/// HDF5 forgets a dataset's inflated chunks when its last handle closes, and one chunk may hold
/// dozens of sweeps. So the last few parts stay open: a stimulus and a response for each worker.
constexpr std::size_t parts_kept_open = 4;

std::vector<h5::Address> addresses_of(const std::vector<h5::Link>& links) {
  std::vector<h5::Address> addresses;
  std::ranges::transform(links, std::back_inserter(addresses), &h5::Link::address);
  return addresses;
}

}  // namespace

bool NwbFile::Contents::Found::is_patch_clamp_stimulus() const {
  return !is_template && (is_plain_patch_clamp ? path.starts_with("/stimulus/") || !rows.empty()
                                               : type->is_patch_clamp());
}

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
  prefetch({"/"}, h5::Reach::members);
  require_nwb2(file.root());
  prefetch_spec_versions();
  load_cached_types();
  walk();
  attach_linked();
  attach_rows();
  mark_templates();
  file.require_intact();
  std::ranges::copy_if(series, std::back_inserter(responses), [](const Found& found) {
    return found.is_plain_patch_clamp && !found.is_template && !found.is_patch_clamp_stimulus();
  });
}

void NwbFile::Contents::prefetch(const std::vector<std::string>& paths, h5::Reach reach) const {
  if (!file.is_remote()) {
    return;
  }
  std::vector<h5::Address> addresses;
  for (const std::string& path : paths) {
    if (const auto object = file.root().child(path)) {
      addresses.push_back(object->address());
    }
  }
  file.prefetch(addresses, reach);
}

void NwbFile::Contents::prefetch(const std::vector<const Found*>& wanted) const {
  std::vector<h5::Address> addresses;
  for (const Found* found : wanted) {
    addresses.push_back(found->address);
    for (const LinkedDescription& description : found->linked) {
      addresses.push_back(description.address);
    }
  }
  file.prefetch(addresses, h5::Reach::metadata);
}

/// The versions of all cached namespaces are looked at, but the texts of few.
void NwbFile::Contents::prefetch_spec_versions() const {
  const std::string folder = "/specifications";
  if (const auto cache = file.is_remote() ? file.root().child(folder) : std::nullopt) {
    prefetch({folder}, h5::Reach::members);
    file.prefetch(addresses_of(cache->links()), h5::Reach::members);
  }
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
      is_newer = true;
      notes_on_types.push_back(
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
    notes_on_types.push_back(fmt::format(
        "a cached extension is faulty, so its stored components are taken as they are: {}",
        error.what()));
  }
  notes.insert(notes.end(), notes_on_types.begin(), notes_on_types.end());
}

/// Whether the group is a series or a description, and so holds nothing more to look for.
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
    if (name == "PatchClampSeries") {
      found.type = &type_by_unit(group);
      found.is_plain_patch_clamp = true;
      series.push_back(std::move(found));
      return true;
    }
    if (name == "LinkedStimulusComponents") {
      linked_.push_back(read_linked_description(group));
      return true;
    }
    is_linked = is_linked || (name == "StimulusDescriptions" && group.path() == descriptions_path);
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

/// Follows hard links alone, each object once. /stimulus comes first and its templates last, so
/// that a series with several names goes by the one under which it was presented.
void NwbFile::Contents::walk() {
  std::unordered_set<h5::Address> seen{file.root().address()};
  std::deque<std::string> pending{"/"};
  std::vector<h5::Address> unfetched;  // of the groups that are pending
  std::set<std::string> fetched{"/"};
  while (!pending.empty()) {
    if (!fetched.contains(pending.front())) {
      file.prefetch(std::exchange(unfetched, {}), h5::Reach::members);
      fetched.insert(pending.begin(), pending.end());
    }
    const h5::Object group = open(pending.front());
    pending.pop_front();
    const bool is_stimulus = group.path().starts_with("/stimulus");
    const std::vector<h5::Link> links = group.links();
    file.prefetch(addresses_of(links),
                  group.path() == descriptions_path ? h5::Reach::members : h5::Reach::header);
    for (const auto& link : links) {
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
          const bool is_next =
              child->path().starts_with("/stimulus") && child->path() != templates_folder;
          pending.insert(is_next ? pending.begin() : pending.end(), child->path());
          unfetched.push_back(link.address);
        }
      } catch (const InputError& error) {
        file.require_intact();
        notes.push_back(unreadable.emplace_back(error.what()));
      }
    }
  }
}

void NwbFile::Contents::attach_linked() {
  std::map<h5::Address, std::size_t> places;
  for (std::size_t i = 0; i < series.size(); ++i) {
    places.emplace(series[i].address, i);
  }
  for (LinkedDescription& description : std::exchange(linked_, {})) {
    if (!description.series) {
      notes.push_back(
          fmt::format("{} describes no series of this file, because its link leads "
                      "nowhere; restore the series, or strip the file",
                      description.path));
      dangling.push_back(description.path);
      continue;
    }
    // Any time series can be described, even one of a type that the walk passes over.
    const auto [place, is_new] = places.try_emplace(*description.series, series.size());
    if (is_new) {
      series.push_back({description.series_path, *description.series,
                        open(description.series_path).text("neurodata_type").value_or("unknown"),
                        &series_type(SeriesKind::time_series)});
    }
    series[place->second].linked.push_back(std::move(description));
  }
}

void NwbFile::Contents::attach_rows() {
  try {
    const std::string table = "/general/intracellular_ephys/intracellular_recordings/";
    prefetch({table + "stimuli/stimulus", table + "responses/response", table + "stimulus_type"},
             h5::Reach::values);
    auto rows = read_recording_rows(file.root());
    for (Found& found : series) {
      found.rows = std::move(rows[found.address]);
    }
  } catch (const InputError& error) {
    notes.push_back(
        fmt::format("{}; without this table, each series is read as one sweep", error.what()));
  }
}

/// A template was presented if the table of recordings lists it, or a presented link leads to it.
void NwbFile::Contents::mark_templates() {
  const auto is_in_folder = [](const Found& found) {
    return found.path.starts_with(templates_folder + "/");
  };
  if (std::ranges::none_of(series, is_in_folder)) {
    return;
  }
  std::unordered_set<h5::Address> presented;
  const auto presentation = file.root().child("/stimulus/presentation");
  for (const h5::Link& link : presentation ? presentation->links() : std::vector<h5::Link>{}) {
    if (const auto target =
            link.kind == h5::Link::Kind::soft ? presentation->child(link.name) : std::nullopt) {
      presented.insert(target->address());
    }
  }
  for (Found& found : series) {
    found.is_template =
        is_in_folder(found) && found.rows.empty() && !presented.contains(found.address);
  }
}

h5::Object NwbFile::Contents::open(const std::string& path, h5::Address known) const {
  auto object = file.root().child(path, known);
  if (!object) {
    throw InputError(fmt::format("{}: has no {}", file.root().place(), path));
  }
  return std::move(*object);
}

StoredSamples NwbFile::Contents::samples(const h5::Object& group, std::string_view fixed_unit,
                                         const SeriesPart& part) const {
  StoredSamples opened = open_samples(group, fixed_unit, part);
  if (part != SeriesPart{}) {
    const std::lock_guard held(recent_mutex_);
    recent_.push_front(opened.trace);
    recent_.resize(std::min(recent_.size(), parts_kept_open));
  } else if (opened.trace.rate > 0) {
    StoredSamples closed = opened;
    closed.trace.read_samples = nullptr;
    const std::lock_guard held(recent_mutex_);
    wholes_.emplace(std::pair(group.path(), fixed_unit), std::move(closed));
  }
  return opened;
}

Trace NwbFile::Contents::trace(const std::string& path, std::string_view fixed_unit,
                               const SeriesPart& part) const {
  std::unique_lock held(recent_mutex_);
  const auto known = wholes_.find({path, std::string(fixed_unit)});
  const StoredSamples* closed =
      known != wholes_.end() && part == SeriesPart{} ? &known->second : nullptr;
  held.unlock();
  return closed != nullptr ? reopened(*closed, open(path + "/data", closed->data_address))
                           : samples(open(path), fixed_unit, part).trace;
}

}  // namespace nwbstim
