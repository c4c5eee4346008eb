#pragma once

#include "infer/wave_fit.hpp"

namespace nwbstim::inference {

/// A waveform as waves, and the pieces that are left without them.
struct Outline {
  std::vector<Piece> pieces{};
  Waves waves{};
  bool jitters = false;  ///< the waves were computed with a float32 clock

  [[nodiscard]] std::size_t curved_samples() const;
};

/// Takes sines and chirps out of the curved pieces of an ideal waveform, one after another.
/// `jitter` is the relative error of the clock that they were computed with.
Outline peel_waves(std::span<const double> values, std::vector<Piece> pieces, const Clock& clock,
                   const Tolerance& tolerance, double jitter);

/// Moves the start or the end of a wave, and keeps `rest` what all waves leave.
void move_end(Wave& wave, bool is_start, std::size_t to, std::span<double> rest,
              const Clock& clock);

/// Moves ends to where `rest`, which has these pieces, takes the fewest. False if none moved.
bool repair_ends(Waves& waves, const std::vector<Piece>& pieces, std::span<double> rest,
                 const Clock& clock, double tolerance);

/// Where a wave fades in or out, several ends fit. This picks those that were likely meant.
/// `rest` is what all waves leave, before and after.
void choose_ends(Wave& wave, std::span<double> rest, const Clock& clock, double tolerance);

Term to_term(Wave wave, const Clock& clock, double tolerance);

}  // namespace nwbstim::inference
