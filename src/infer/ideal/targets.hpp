#pragma once

#include "infer/terms/fit_and_round.hpp"
#include "infer/terms/recording.hpp"
#include "infer/waves/decomposition.hpp"

namespace nwbstim::inference {

/// What a description of an ideal waveform has to meet.
class Targets {
 public:
  /// A flat piece says all in one value, a long line in two, and a wave in a few hundred. Curved
  /// pieces say nothing. With `jitters`, a float32 clock may be blamed.
  Targets(const Recording& recording, const Tolerance& tolerance,
          const Decomposition& decomposition, bool jitters);

  /// Adds some of the samples that a description misses by more than their precision. False if
  /// there are none outside the curved pieces.
  bool add_missed(const Inference& description, const std::vector<Piece>& pieces);

  [[nodiscard]] const std::vector<Target>& all() const { return targets_; }

 private:
  void add(std::size_t i, double value, double tolerance);
  [[nodiscard]] double allowed(std::size_t i, double slope) const;
  void add_straight(const Piece& piece, Stretch part);
  void add_under_waves(const Piece& piece, Stretch part, const Waves& waves);
  void add_piece(const Piece& piece, const Waves& waves);

  std::span<const double> values_;
  const Clock& clock_;
  const Tolerance& tolerance_;
  bool jitters_;
  std::vector<Target> targets_;
};

}  // namespace nwbstim::inference
