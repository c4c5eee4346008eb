#pragma once

#include "infer/wave_track.hpp"

namespace nwbstim::inference {

enum class Effort {
  quick,     ///< a sum of sines, or one more wave at a time
  thorough,  ///< several chirps at once, in more windows
};

struct Discovery {
  Track track{};
  /// Its new waves go on for long, and far beyond the window that they were fitted in.
  bool convinces = false;
};

/// Finds waves that fit some window of a curve, alone or with known ones, and follows them as far
/// as they go. `rest` is what the known waves leave.
std::optional<Discovery> search_waves(const WaveFitter& fitter, std::span<const double> rest,
                                      const Scene& scene, Effort effort);

/// The same where nothing is known.
Waves search_waves(const WaveFitter& fitter, Stretch curve);

}  // namespace nwbstim::inference
