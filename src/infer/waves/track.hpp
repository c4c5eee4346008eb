#pragma once

#include "infer/waves/scene.hpp"

namespace nwbstim::inference {

/// An explanation of one stretch, as waves that switch on and off over straight cells. It overrules
/// what was known there.
struct Track {
  const Scene* scene = nullptr;
  Waves waves{};  ///< those of the scene, and then new ones
  WaveCells cells{};

  [[nodiscard]] Stretch range() const { return {cells.front().begin, cells.back().end}; }
  /// Its own, and those of the scene on either side.
  [[nodiscard]] WaveCells all_cells() const;
  /// Switches on the waves whose bits are set in `on` over a stretch, and the others off.
  void claim(Stretch stretch, std::uint64_t on);
};

/// The waves whose bits are set.
Waves subset(const Waves& waves, std::uint64_t bits);

/// Extends a track both ways, until its waves have ended or something unknown curves the samples.
/// Returns at how many of its two ends it stops sharply, as a mere likeness of a curve does not.
int follow(Track& track, const WaveFitter& fitter);

}  // namespace nwbstim::inference
