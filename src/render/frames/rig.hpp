#pragma once

#include "render/frames/painter.hpp"

/// What an imported Stytra log says about the screen, beyond the parameters of the visual types.
namespace nwbstim::frames {

/// The real screen, in metres.
struct Rig {
  std::optional<double> pixel{};
  std::optional<double> width{};
};

/// From the calibration and the window size in `source_metadata`, as far as they are there.
Rig rig_of(const VisualProtocol& protocol);

/// Whether a stimulus is shown at a place, given as shares of the screen's width and height.
using Mask = std::function<bool(double right, double down)>;

/// The `clip_mask` in `source_parameters`: an ellipse, a rectangle or a polygon. It is empty for
/// a stimulus that fills the screen. Throws CheckError for a mask of any other form.
Mask mask_of(const Component& stimulus);

/// Whether a stimulus has the very parameters of its log entry, although Stytra means other things
/// by them. The importer converts them, but that of nwbstim 0.1 did not.
bool lacks_conversion(const Component& stimulus);

}  // namespace nwbstim::frames
