#pragma once

#include "plot/sheet.hpp"

/// The small frames in the timeline of a visual protocol.
namespace nwbstim::plot {

/// Gives each part that is no group its thumbnail, which shows that stimulus alone in the middle
/// of its time. `parts[i]` is the part of `stimuli[i]`. Returns notes for the sheet, and tells
/// `plot.warn` of each stimulus that cannot be drawn.
std::vector<std::string> add_thumbnails(const Plot& plot, const VisualProtocol& protocol,
                                        const std::vector<Shown>& stimuli, std::span<Part> parts);

}  // namespace nwbstim::plot
