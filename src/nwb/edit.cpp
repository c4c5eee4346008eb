#include "nwb/edit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/url.hpp>

#include "nwb/component_writer.hpp"
#include "nwb/intervals.hpp"

namespace nwbstim {
namespace {

std::unique_ptr<OutputFile> claim_output(const std::filesystem::path& path,
                                         const std::filesystem::path& target, bool overwrite) {
  if (is_url(path)) {
    throw InputError(path.string() +
                     ": is a URL, and an edit needs the whole file; download it first");
  }
  // What is wrong with the input comes before what is wrong with the output.
  require_nwb2(h5::File(path, h5::File::Mode::read).root());
  return std::make_unique<OutputFile>(target, overwrite);
}

/// Whether the path is taken, even by a link that leads nowhere.
bool is_taken(const h5::Object& root, const std::string& path) {
  const auto parent = root.child(path.substr(0, path.rfind('/')));
  return parent && parent->has_link(path.substr(path.rfind('/') + 1));
}

}  // namespace

Edit::Edit(const std::filesystem::path& path, const EditOptions& options)
    : path_(path),
      target_(options.output.empty() ? path : options.output),
      options_(options),
      output_(claim_output(path, target_, options.output.empty() || options.overwrite)),
      source_(path, options.types),
      had_intervals_(has_own_intervals(source_.contents().file.root())),
      wants_intervals_(had_intervals_) {
  result_.notes = source_.notes();
}

void Edit::skip(Series series, std::string reason) {
  if (!reason.empty()) {
    series.notes.push_back(std::move(reason));
  }
  result_.skipped.push_back(std::move(series));
}

bool Edit::goes_linked(const StoredSweep& sweep) const {
  const auto& found = *sweep.found;
  if (found.composed && !found.is_retyped()) {
    return false;  // another extension's type demands the nested group
  }
  const bool can_nest =
      part_of(sweep.series) == SeriesPart{} &&
      (found.is_retyped() || (found.nwb_type == found.type->core && !sweep.is_nested_name_taken));
  return options_.linked || source_.contents().is_linked || !can_nest;
}

void Edit::change(const StoredSweep& sweep, SeriesReport report) {
  const auto& found = *sweep.found;
  Series& series = report.series;
  series.is_linked = series.stimulus && goes_linked(sweep);
  if (series.stimulus && !series.is_linked && !found.composed) {
    series.nwb_type = found.type->composed;
  } else if ((!series.stimulus || series.is_linked) && found.is_retyped() &&
             std::ranges::count(sweep.descriptions, found.nested_path()) > 0) {
    series.nwb_type = found.type->core;
  }
  changes_.push_back({&found, sweep.descriptions});
  result_.series.push_back(std::move(report));
}

void Edit::remove_dangling() { dangling_ = source_.contents().dangling; }

bool Edit::keeps_components() const {
  std::set<std::string> gone(dangling_.begin(), dangling_.end());
  for (const Change& change : changes_) {
    gone.insert(change.removed.begin(), change.removed.end());
  }
  const auto stays = [&](const std::string& path) { return !gone.contains(path); };
  const NwbFile::Contents& contents = source_.contents();
  return !contents.visual.empty() || std::ranges::any_of(contents.dangling, stays) ||
         std::ranges::any_of(contents.series, [&](const auto& found) {
           return (found.composed && stays(found.nested_path())) ||
                  std::ranges::any_of(found.linked, stays, &LinkedDescription::path);
         });
}

void Edit::remove_descriptions(const h5::Object& root) {
  const auto remove = [&](const std::string& path) {
    if (is_taken(root, path)) {
      root.remove(path);
    }
  };
  std::ranges::for_each(dangling_, remove);
  for (const Change& change : changes_) {
    std::ranges::for_each(change.removed, remove);
  }
}

h5::Object Edit::with_new_type(const h5::Object& root, std::size_t change) const {
  const auto& found = *changes_[change].found;
  h5::Object group = *root.child(found.path);
  if (const std::string& nwb_type = result_.series[change].series.nwb_type;
      nwb_type != found.nwb_type) {
    change_type(group, nwb_type == found.type->core ? "core" : extension_name, nwb_type);
  }
  return group;
}

void Edit::write_descriptions(const h5::Object& root) {
  ComponentWriter writer(root);
  for (std::size_t i = 0; i < changes_.size(); ++i) {
    const Series& series = result_.series[i].series;
    h5::in_one_turn([&] {
      const h5::Object group = with_new_type(root, i);
      if (series.is_linked) {
        writer.write_linked(series);
      } else {
        writer.write(group, *series.stimulus, series.origin);
      }
    });
  }
  writer.cache_namespaces(CoreSchemas::until_stripped);
}

/// The rows come from the edited copy, which has the components that were kept as well.
void Edit::renew_intervals() {
  const auto rows = component_intervals(NwbFile(output_->temporary_path(), options_.types));
  if (!rows.empty()) {
    const h5::File copy(output_->temporary_path(), h5::File::Mode::update, target_.string());
    write_intervals(copy.root(), rows);
    copy.flush();
  } else if (options_.intervals) {
    result_.notes.emplace_back("no component was played, so there is no table of intervals");
  }
}

Edited Edit::commit(bool has_work, const std::function<void(const h5::Object& root)>& finish) {
  if (!has_work && target_ == path_) {
    return std::move(result_);
  }
  output_->copy_from(path_);
  if (has_work) {
    {
      const h5::File copy(output_->temporary_path(), h5::File::Mode::update, target_.string());
      const h5::Object& root = copy.root();
      if (cached_version(root, extension_name) == "0.1.0") {
        for (const auto& found : source_.contents().series) {
          if (found.is_retyped()) {
            conform_types(root, *root.child(found.path));
          }
        }
      }
      if (had_intervals_) {
        remove_intervals(root);
      }
      remove_descriptions(root);
      finish(root);
      copy.flush();
    }
    if (wants_intervals_) {
      renew_intervals();
    } else if (is_taken(source_.contents().file.root(), intervals_path)) {
      result_.notes.push_back(intervals_path +
                              " is not as nwbstim writes it, so it stays as it is");
    }
  }
  // Windows does not replace a file that is open.
  std::ignore = NwbFile(std::move(source_));
  output_->commit();
  return std::move(result_);
}

Edited Edit::commit_annotation() {
  const NwbFile::Contents& contents = source_.contents();
  const auto require_free = [&](const std::string& path) {
    if (is_taken(contents.file.root(), path)) {
      throw CheckError(fmt::format("{}: {} holds something else already; rename that first",
                                   path_.string(), path));
    }
  };
  const auto is_linked = [](const SeriesReport& report) { return report.series.is_linked; };
  if (!contents.is_linked && std::ranges::any_of(result_.series, is_linked)) {
    require_free(descriptions_path);
  }
  if (options_.intervals && !had_intervals_) {
    require_free(intervals_path);
    wants_intervals_ = true;
  }
  const bool has_work =
      !changes_.empty() || options_.intervals || !outdated_schemas(contents.file.root()).empty();
  return commit(has_work, [&](const h5::Object& root) { write_descriptions(root); });
}

Edited Edit::commit_stripping() {
  const bool keeps = keeps_components();
  const bool has_work = !changes_.empty() || !dangling_.empty() ||
                        (!keeps && (had_intervals_ || source_.contents().is_linked));
  return commit(has_work, [&](const h5::Object& root) {
    for (std::size_t i = 0; i < changes_.size(); ++i) {
      h5::in_one_turn([&] { with_new_type(root, i); });
    }
    if (source_.contents().is_linked && root.child(descriptions_path)->links().empty()) {
      root.remove(descriptions_path);
      release_root_group(root, "general");
    }
    if (!keeps && !(source_.contents().is_linked && root.child(descriptions_path))) {
      uncache_schemas(root);
    }
  });
}

}  // namespace nwbstim
