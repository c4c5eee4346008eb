#pragma once

#include <nwbstim/plot.hpp>

#include "plot/lanes.hpp"

/// What is drawn of a sweep, whether in a figure or on a page.
namespace nwbstim::plot {

struct Sheet {
  std::string name{};
  std::string unit{};
  double duration = 0;
  std::optional<Fit> fit{};
  std::vector<std::string> notes{};
  std::vector<Lane> lanes{};
};

struct SheetOptions {
  int depth = 0;               ///< see `component_lanes`
  std::int64_t stretches = 0;  ///< see `OutlineOptions`; 0 leaves out the lanes
  bool with_response = false;
};

/// What cannot be read or rendered becomes a note or a lane's `problem`, and goes to `plot.warn`.
Sheet sheet_of(const Plot& plot, const PlotSweep& sweep, const SheetOptions& options);

/// The timeline of a visual protocol.
Sheet sheet_of(const Plot& plot, const VisualProtocol& protocol, std::size_t most_lanes,
               std::int64_t stretches);

/// For a waveform that has no rate of its own: a power of ten that gives 0.2 to 2 million samples.
inline double rate_to_draw(double duration) {
  return std::pow(10.0, std::ceil(std::log10(2e5 / duration)));
}

/// The positions of the sweeps, gathered by protocol, channel, unit, rate and length.
std::vector<std::vector<std::size_t>> families_of(const std::vector<PlotSweep>& sweeps);

}  // namespace nwbstim::plot
