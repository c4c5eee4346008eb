#include <fmt/format.h>

#include <nwbstim/abf.hpp>
#include <nwbstim/error.hpp>
#include <nwbstim/output_file.hpp>
#include <nwbstim/plot.hpp>

#include "plot/sheet.hpp"
#include "support/series_names.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

/// A little past the last thing that happens.
double duration_to_show(const Stimulus& stimulus) {
  double last = 0;
  for (const Component& component : stimulus.components()) {
    const double end = component.end_time();
    last = std::max(last, std::isfinite(end) ? end : component.begin_time());
  }
  return last > 0 ? 1.1 * last : 1;
}

/// What an NWB file and an ABF file both tell of a sweep.
template <class File>
PlotSweep stored_sweep(const File& file, const Series& series) {
  return {
      .name = series.name,
      .protocol = names_no_protocol(series.stimulus_description) ? "" : series.stimulus_description,
      .sweep_number = series.sweep_number,
      .unit = series.unit,
      .rate = series.rate,
      .n_samples = series.n_samples,
      .stimulus = series.stimulus,
      .response = [file, series] { return file.response(series); }};
}

}  // namespace

Plot plot_of(const NwbFile& file, const Selection& selection) {
  Plot plot;
  if (!selection.takes_only_series()) {
    plot.visual = file.visual_protocols(selection.pattern);
  }
  for (const Series& series :
       plot.visual.empty() ? file.require_series(selection) : file.series(selection)) {
    PlotSweep sweep = stored_sweep(file, series);
    sweep.recorded = [file, series] { return file.trace(series); };
    sweep.notes = series.notes;
    sweep.channel = series.electrode;
    if (!series.error.empty()) {
      sweep.notes.insert(sweep.notes.begin(), series.error);
    }
    if (series.stimulus && series.origin == Origin::inferred) {
      sweep.notes.emplace_back("The components were inferred from the samples.");
    }
    plot.sweeps.push_back(std::move(sweep));
  }
  return plot;
}

Plot plot_of(const AbfFile& file, const Selection& selection) {
  Plot plot;
  for (const Series& series : file.require_series(selection)) {
    plot.sweeps.push_back(stored_sweep(file, series));
    plot.sweeps.back().channel = channel_in(series.name).value_or("");
  }
  return plot;
}

Plot plot_of(const Protocol& protocol) {
  Plot plot{.visual = protocol.visual};
  const std::vector<std::string> names = protocol.series_names();
  const std::vector<std::uint64_t> numbers = protocol.sweep_numbers();
  for (Sweep sweep : protocol.sweeps) {
    if (!(sweep.duration > 0)) {
      sweep.duration = duration_to_show(sweep.stimulus);
    }
    if (!(sweep.rate > 0)) {
      sweep.rate = plot::rate_to_draw(sweep.duration);
    }
    plot.sweeps.push_back({.name = names[plot.sweeps.size()],
                           .protocol = sweep.name,
                           .sweep_number = numbers[plot.sweeps.size()],
                           .unit = sweep.stimulus.unit(),
                           .rate = sweep.rate,
                           .n_samples = sweep.n_samples(),
                           .stimulus = sweep.stimulus,
                           .channel = sweep.channel});
  }
  return plot;
}

void write_plot(const std::filesystem::path& path, const Plot& plot, bool overwrite) {
  const std::string extension = lower_case(path.extension().string());
  if (extension != ".svg" && extension != ".html" && extension != ".htm") {
    throw InputError(fmt::format("{}: the name must end in .svg or .html", path.string()));
  }
  OutputFile file(path, overwrite);
  file.write(extension == ".svg" ? to_svg(plot) : to_html(plot));
  file.commit();
}

}  // namespace nwbstim
