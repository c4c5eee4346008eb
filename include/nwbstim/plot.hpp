#pragma once

#include <filesystem>
#include <nwbstim/annotate.hpp>
#include <nwbstim/frames.hpp>
#include <nwbstim/nwb_file.hpp>
#include <nwbstim/protocol.hpp>

/// \file
/// Figures for papers, as SVG, and pages to explore a file in, as HTML.

namespace nwbstim {

/// One sweep to draw. It has components, samples or both.
struct PlotSweep {
  std::string name{};
  /// Sweeps that share it, their unit, their rate and roughly their length are a family.
  std::string protocol{};
  std::optional<std::uint64_t> sweep_number{};
  std::string unit{};
  double rate = 0;  ///< in hertz; 0 for the timestamps of `recorded`
  std::int64_t n_samples = 0;
  std::optional<Stimulus> stimulus{};
  /// These are called when the sweep's turn comes, so that one sweep is open at a time.
  std::function<Trace()> recorded{};
  std::function<std::optional<Trace>()> response{};
  std::vector<std::string> notes{};
  std::string channel{};  ///< the electrode or other output; each has families of its own
};

/// Everything that one figure or page shows. `plot_of` fills it in, and the caller may change it.
struct Plot {
  std::string title{};
  std::vector<PlotSweep> sweeps{};
  std::vector<VisualProtocol> visual{};  ///< each is drawn as a timeline
  /// Hears of each part that could not be drawn. The picture says so too.
  std::function<void(const std::string&)> warn{};
  Progress progress{};
  /// For the small frames in a timeline, as in FrameOptions.
  std::optional<double> field_width{};
  ImageLoader load_image{};
};

/// Returns the selected series and visual protocols of a file, ready to be drawn. It keeps the file
/// open, and reads no samples yet. Throws CheckError if nothing is selected.
Plot plot_of(const NwbFile& file, const Selection& selection = {});

/// Returns each sweep of a protocol, ready to be drawn. One that leaves its rate or duration open
/// gets values that suit it. Throws InputError if a sweep has no sample or more than the limit.
Plot plot_of(const Protocol& protocol);

/// Returns an SVG figure with a panel for each family of sweeps. A panel has the sum, a lane for
/// each component, and the recorded samples and the residual where there are any. A part that
/// cannot be drawn is reported to `Plot::warn`.
std::string to_svg(const Plot& plot);

/// Returns one self-contained HTML page with every sweep, its verdict and its response.
std::string to_html(const Plot& plot);

/// Writes a .svg or .html file, which appears whole or not at all. Throws InputError for another
/// extension, and throws as OutputFile does.
void write_plot(const std::filesystem::path& path, const Plot& plot, bool overwrite = false);

}  // namespace nwbstim
