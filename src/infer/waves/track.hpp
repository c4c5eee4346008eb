#pragma once

#include "infer/waves/neighbourhood.hpp"

namespace nwbstim::inference {

/// An explanation of one stretch, as waves that switch on and off over straight segments. It
/// overrules what was known there.
struct Track {
  const Neighbourhood* neighbourhood = nullptr;
  Waves waves{};  ///< those of the neighbourhood, and then new ones
  StraightSegments segments{};

  [[nodiscard]] Stretch range() const { return {segments.front().begin, segments.back().end}; }
  /// Its own, and those of the neighbourhood on either side.
  [[nodiscard]] StraightSegments all_segments() const;
  /// Switches on the waves whose bits are set in `on` over a stretch, and the others off.
  void claim(Stretch stretch, std::uint64_t on);
};

/// The waves whose bits are set.
Waves subset(const Waves& waves, std::uint64_t bits);

/// Extends a track both ways, until its waves have ended or something unknown curves the samples.
/// Returns at how many of its two ends it stops sharply, as a mere likeness of a curve does not.
int follow(Track& track, const WaveFitter& fitter);

}  // namespace nwbstim::inference
