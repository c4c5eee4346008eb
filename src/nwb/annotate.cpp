#include <fmt/core.h>

#include <algorithm>

#include "mies/labels.hpp"
#include "nwb/edit.hpp"
#include "nwb/matching.hpp"

namespace nwbstim {
namespace {

/// The path of the series, with the name of the sweep in place of the series' own.
std::string sweep_path(const Series& series) {
  return series.path.substr(0, series.path.rfind('/') + 1) + series.name;
}

/// The series with the sweep's components, and how they fit.
SeriesReport apply_sweep(const NwbFile& file, const StoredSweep& stored, const Sweep& sweep,
                         const EditOptions& options) {
  Series series = stored.series;
  const Trace trace = file.trace(series);
  const std::string place = file.contents().file.root().place() + ": " + sweep_path(series);
  try {
    const Stimulus stimulus = sweep.stimulus.for_series(series.unit, series.rate);
    if (!stored.descriptions.empty() && !options.replace && series.stimulus != stimulus) {
      throw CheckError("has other components already; give `replace` to replace them");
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
                    "(`accept_mismatch` stores it anyway). {}: {}",
                    file.string(), std::ranges::count_if(reports, mismatches), reports.size(),
                    sweep_path(first->series), describe(*first->fit, first->series.unit)));
  }
}

/// Leaves a sweep the components that it has. They move to the linked layout if that is asked for,
/// unless a later version wrote them, whose fields would be lost.
void keep_components(Edit& edit, const StoredSweep& sweep, const EditOptions& options) {
  const Series& series = sweep.series;
  if (options.linked && series.stimulus && !series.is_linked && sweep.found->is_retyped() &&
      !edit.source().contents().is_newer) {
    SeriesReport report{series};
    report.series.notes.emplace_back("its components were moved to the linked layout as they are");
    edit.change(sweep, std::move(report));
  } else {
    edit.skip(series, "kept the components that it has; `replace` infers them anew");
  }
}

}  // namespace

Edited annotate(const std::filesystem::path& file, const Protocol& protocol,
                const EditOptions& options) {
  Edit edit(file, options);
  const auto [pairs, notes] = match_sweeps(edit.source(), protocol, options);
  for (const auto& [stored, sweep] : pairs) {
    edit.change(stored, apply_sweep(edit.source(), stored, *sweep, options));
    if (options.progress) {
      options.progress(edit.result().series.size(), pairs.size());
    }
  }
  check_fits(file, protocol, edit.result().series, options.accept_mismatch);
  Edited edited = edit.commit_annotation();
  edited.notes.insert(edited.notes.end(), notes.begin(), notes.end());
  return edited;
}

Edited annotate_inferred(const std::filesystem::path& file, const EditOptions& options) {
  Edit edit(file, options);
  const auto all = require_sweeps(edit.source().contents(), options.selection, Purpose::annotate);
  std::vector<const StoredSweep*> wanted;
  std::vector<Series> to_infer;
  bool keeps_some = false;
  for (const StoredSweep& sweep : all) {
    if (!sweep.descriptions.empty() && !options.replace) {
      keep_components(edit, sweep, options);
      keeps_some = keeps_some || sweep.series.error.empty();
    } else {
      wanted.push_back(&sweep);
      to_infer.push_back(sweep.series);
    }
  }
  std::vector<SeriesReport> reports =
      infer_series(edit.source(), std::move(to_infer), options.progress);
  mies::label_components(edit.source().contents().file.root(), reports);
  for (std::size_t i = 0; i < reports.size(); ++i) {
    Series& series = reports[i].series;
    if (series.error.empty() && reports[i].fit->verdict == Verdict::mismatch &&
        !options.accept_mismatch) {
      series.error = fmt::format("{}: {}: no description was found: {}", file.string(),
                                 sweep_path(series), describe(*reports[i].fit, series.unit));
      series.stimulus.reset();
    }
    if (series.error.empty()) {
      edit.change(*wanted[i], std::move(reports[i]));
    } else {
      edit.skip(std::move(series));
    }
  }
  if (edit.result().series.empty() && !keeps_some) {
    throw CheckError(edit.result().skipped.front().error);
  }
  return edit.commit_annotation();
}

Edited strip(const std::filesystem::path& file, const EditOptions& options) {
  Edit edit(file, options);
  const NwbFile::Contents& contents = edit.source().contents();
  const bool removes_dangling = options.selection.pattern.empty() &&
                                !options.selection.takes_only_series() &&
                                !contents.dangling.empty();
  if (removes_dangling) {
    edit.remove_dangling();
  }
  for (const StoredSweep& sweep :
       removes_dangling ? select_sweeps(contents, options.selection, Purpose::read)
                        : require_sweeps(contents, options.selection, Purpose::read)) {
    if (sweep.found->composed && !sweep.found->is_retyped()) {
      edit.skip(sweep.series, fmt::format("left alone: its type, {}, is another extension's, and "
                                          "must hold components",
                                          sweep.series.nwb_type));
    } else if (!sweep.descriptions.empty()) {
      SeriesReport report{sweep.series};
      report.series.stimulus.reset();
      report.series.error.clear();
      edit.change(sweep, std::move(report));
    }
  }
  return edit.commit_stripping();
}

}  // namespace nwbstim
