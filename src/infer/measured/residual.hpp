#pragma once

#include "infer/pieces/pieces.hpp"

namespace nwbstim::inference {

/// What a stretch of recorded samples says of a description that does not give them exactly.
struct Finding {
  bool is_measured = false;                ///< else nothing but an exact description will do
  std::optional<Stretch> stimulus_left{};  ///< the first that noise, edges and artefacts leave
};

/// `interval` is the time between samples, in seconds.
Finding examine_residual(std::span<const double> recorded, std::span<const double> described,
                         double interval, const Tolerance& tolerance);

}  // namespace nwbstim::inference
