#pragma once

#include <filesystem>
#include <nwbstim/annotate.hpp>
#include <nwbstim/frames.hpp>
#include <nwbstim/nwb_file.hpp>
#include <nwbstim/protocol.hpp>

/// Figures for papers, as SVG, and pages to explore a file in, as HTML.
namespace nwbstim {

/// One sweep to draw. It has components, samples or both.
struct PlotSweep {
  std::string name{};
  /// Sweeps that share it, their unit, their rate and roughly their length are a family.
  std::string protocol{};
  std::optional<std::uint64_t> sweep_number{};
  std::string unit{};
  double rate = 0;  ///< 0 for the timestamps of `recorded`
  std::int64_t n_samples = 0;
  std::optional<Stimulus> stimulus{};
  /// These are called when the sweep's turn comes, so that one sweep is open at a time.
  std::function<Trace()> recorded{};
  std::function<std::optional<Trace>()> response{};
  std::vector<std::string> notes{};
  std::string channel{};  ///< the electrode or other output; each has families of its own
};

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

/// The selected series and visual protocols of a file. Throws CheckError if there is none.
Plot plot_of(const NwbFile& file, const Selection& selection = {});

/// Each sweep of a protocol. One that leaves its rate or duration open gets values that suit it.
Plot plot_of(const Protocol& protocol);

/// A figure with a panel for each family of sweeps: the sum, a lane for each component, and the
/// recorded samples and the residual where there are any.
std::string to_svg(const Plot& plot);

/// One self-contained page with every sweep, its verdict and its response.
std::string to_html(const Plot& plot);

/// Writes a .svg or .html file, which appears whole or not at all.
void write_plot(const std::filesystem::path& path, const Plot& plot, bool overwrite = false);

}  // namespace nwbstim
