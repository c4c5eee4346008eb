#include <fmt/core.h>

#include <algorithm>
#include <nwbstim/annotate.hpp>
#include <nwbstim/output_file.hpp>

#include "nwb/component_writer.hpp"
#include "nwb/contents.hpp"

namespace nwbstim {
namespace {

/// One edit of one file. It has its turn among the writers of the target before it reads anything,
/// so that none of them works from a state that another is about to replace.
class Edit {
 public:
  Edit(const std::filesystem::path& path, const EditOptions& options)
      : path_(path),
        target_(options.output.empty() ? path : options.output),
        output_(claim(path, target_, options.output.empty() || options.overwrite)),
        source_(path, options.types) {
    result.notes = source_.notes();
  }

  [[nodiscard]] const NwbFile& source() const { return source_; }

  void skip(Series series, std::string reason) {
    series.notes.push_back(std::move(reason));
    result.skipped.push_back(std::move(series));
  }

  /// Whether the series can be given another type. If not, it is skipped.
  bool may_retype(const Series& series) {
    const SeriesType& type = series_type(series.kind);
    if (series.nwb_type != type.core && series.nwb_type != type.composed) {
      skip(series,
           fmt::format(
               "left alone: its type, {}, is another extension's, and a series can have only one",
               series.nwb_type));
      return false;
    }
    if (series.nwb_type == type.core &&
        source_.contents().open(series.path).has_link(components_group)) {
      skip(series, "left alone: it has a member named stimulus_components that is not ours");
      return false;
    }
    return true;
  }

  /// Applies `change(root)` to a copy, which then takes the target's place.
  template <class Change>
  Edited commit(const Change& change) {
    if (result.series.empty() && target_ == path_) {
      return std::move(result);
    }
    output_->copy_from(path_);
    if (!result.series.empty()) {
      const h5::File copy(output_->temporary_path(), h5::File::Mode::update, target_.string());
      change(copy.root());
      copy.flush();
    }
    output_->commit();
    return std::move(result);
  }

  Edited store_components() {
    const auto has_components = [](const Series& series) { return series.stimulus.has_value(); };
    if (result.series.empty() && std::ranges::none_of(result.skipped, has_components)) {
      const Series& first = result.skipped.front();
      throw CheckError(!first.error.empty() ? first.error
                                            : fmt::format("{}: {}: {}", path_.string(), first.path,
                                                          first.notes.back()));
    }
    return commit([&](const h5::Object& root) {
      ComponentWriter writer(root);
      for (auto& report : result.series) {
        Series& series = report.series;
        writer.write(retype(root, series, extension_name, series_type(series.kind).composed),
                     *series.stimulus, series.origin);
      }
      writer.cache_namespaces(CoreSchemas::until_stripped);
    });
  }

  /// The object and its `object_id` stay, so every reference to it still holds.
  static h5::Object retype(const h5::Object& root, Series& series, std::string_view space,
                           std::string_view nwb_type) {
    h5::Object group = *root.child(series.path);
    series.nwb_type = nwb_type;
    group.set_attribute("namespace", h5::Data::text(std::string(space)));
    group.set_attribute("neurodata_type", h5::Data::text(series.nwb_type));
    return group;
  }

  Edited result;

 private:
  static std::unique_ptr<OutputFile> claim(const std::filesystem::path& path,
                                           const std::filesystem::path& target, bool overwrite) {
    // What is wrong with the input comes before what is wrong with the output.
    require_nwb2(h5::File(path, h5::File::Mode::read).root());
    return std::make_unique<OutputFile>(target, overwrite);
  }

  std::filesystem::path path_;
  std::filesystem::path target_;
  std::unique_ptr<OutputFile> output_;
  NwbFile source_;
};

bool is_annotated(const Series& series) {
  return series.nwb_type == series_type(series.kind).composed;
}

void check_sweep_count(const std::filesystem::path& file, const Protocol& protocol,
                       std::size_t n_series, bool forced) {
  const std::size_t n_sweeps = protocol.sweeps.size();
  if (n_sweeps == 0) {
    throw InputError("a visual protocol has no samples to annotate; store it with `create`");
  }
  if (n_sweeps != 1 && n_sweeps != n_series && !(forced && n_sweeps > n_series)) {
    throw CheckError(
        fmt::format("{}: the protocol has {} sweeps for {} series; choose the series with "
                    "--series, or change \"sweeps\"",
                    file.string(), n_sweeps, n_series));
  }
}

/// The series with the sweep's components, and how they fit.
SeriesReport apply_sweep(const NwbFile& file, Series series, const Sweep& sweep,
                         const EditOptions& options) {
  const Trace trace = file.trace(series);
  const std::string place = file.contents().open(series.path).place();
  try {
    const Stimulus stimulus = sweep.stimulus.for_series(series.unit, series.rate);
    if (is_annotated(series) && !options.replace && series.stimulus != stimulus) {
      throw CheckError("has other components already; give --replace or --force to replace them");
    }
    series.stimulus = stimulus;
    series.origin = Origin::protocol;
    series.error.clear();
    const Fit fit = compare(stimulus, trace);
    return {std::move(series), fit};
  } catch (const CheckError& error) {
    throw CheckError(place + ": " + error.what());
  }
}

void check_fits(const std::filesystem::path& file, const Protocol& protocol,
                const std::vector<SeriesReport>& reports, bool accept) {
  const auto mismatches = [](const SeriesReport& report) {
    return report.fit->verdict == Verdict::mismatch;
  };
  const auto first = std::ranges::find_if(reports, mismatches);
  if (first != reports.end() && !protocol.doubt.empty()) {
    throw InputError(protocol.doubt);
  }
  if (first != reports.end() && !accept) {
    throw CheckError(
        fmt::format("{}: the protocol does not match {} of {} series, so nothing was written "
                    "(--force stores it anyway). {}: {}",
                    file.string(), std::ranges::count_if(reports, mismatches), reports.size(),
                    first->series.path, describe(*first->fit, first->series.unit)));
  }
}

bool keeps_components(const NwbFile::Contents& contents,
                      const std::vector<SeriesReport>& stripped) {
  std::set<std::string> gone;
  std::ranges::transform(stripped, std::inserter(gone, gone.end()),
                         [](const SeriesReport& report) { return report.series.path; });
  return !contents.visual.empty() || std::ranges::any_of(contents.series, [&](const auto& found) {
    return found.composed && !gone.contains(found.path);
  });
}

}  // namespace

Edited annotate(const std::filesystem::path& file, const Protocol& protocol,
                const EditOptions& options) {
  Edit edit(file, options);
  const std::vector<Series> all = edit.source().require_series(options.selection);
  check_sweep_count(file, protocol, all.size(), options.accept_mismatch);
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (edit.may_retype(all[k])) {
      edit.result.series.push_back(apply_sweep(
          edit.source(), all[k], protocol.sweeps[protocol.sweeps.size() == 1 ? 0 : k], options));
    }
    if (options.progress) {
      options.progress(k + 1, all.size());
    }
  }
  check_fits(file, protocol, edit.result.series, options.accept_mismatch);
  return edit.store_components();
}

Edited annotate_inferred(const std::filesystem::path& file, const EditOptions& options) {
  Edit edit(file, options);
  std::vector<Series> wanted;
  for (Series& series : edit.source().require_series(options.selection)) {
    if (is_annotated(series) && !options.replace) {
      edit.skip(std::move(series),
                "kept the components that it has; --replace or --force infers them anew");
    } else if (edit.may_retype(series)) {
      wanted.push_back(std::move(series));
    }
  }
  for (SeriesReport& report : infer_series(edit.source(), std::move(wanted), options.progress)) {
    Series& series = report.series;
    if (series.error.empty() && report.fit->verdict == Verdict::mismatch &&
        !options.accept_mismatch) {
      series.error = fmt::format("{}: {}: no description was found: {}", file.string(), series.path,
                                 describe(*report.fit, series.unit));
      series.stimulus.reset();
    }
    if (series.error.empty()) {
      edit.result.series.push_back(std::move(report));
    } else {
      edit.result.skipped.push_back(std::move(series));
    }
  }
  return edit.store_components();
}

Edited strip(const std::filesystem::path& file, const EditOptions& options) {
  Edit edit(file, options);
  for (Series& series : edit.source().require_series(options.selection)) {
    if (is_annotated(series)) {
      series.stimulus.reset();
      series.error.clear();
      edit.result.series.push_back({std::move(series)});
    } else if (series.stimulus) {
      edit.may_retype(series);
    }
  }
  return edit.commit([&](const h5::Object& root) {
    for (auto& report : edit.result.series) {
      const h5::Object group =
          Edit::retype(root, report.series, "core", series_type(report.series.kind).core);
      if (group.has_link(components_group)) {
        group.remove(components_group);
      }
    }
    if (!keeps_components(edit.source().contents(), edit.result.series)) {
      uncache_schemas(root);
    }
  });
}

}  // namespace nwbstim
