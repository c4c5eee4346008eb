#pragma once

#include <nwbstim/infer.hpp>

#include "compare/compare_measured.hpp"
#include "infer/pieces/pieces.hpp"
#include "infer/terms/terms.hpp"

namespace nwbstim::inference {

/// The samples of a trace that were recorded, in memory.
struct Recording {
  explicit Recording(const Trace& source);

  /// The terms as components, with what they leave of the curved pieces as samples. Nothing if they
  /// make no valid components. The result has no fit yet.
  [[nodiscard]] std::optional<Inference> describe(const Terms& terms,
                                                  const std::vector<Piece>& pieces) const;
  /// The same, compared with the trace.
  [[nodiscard]] std::optional<Inference> compare_with(
      const Terms& terms, const std::vector<Piece>& pieces,
      const Measurement* measurement = nullptr) const;

  /// The samples of a departure, with a margin that grows with each `round` of giving up on them.
  [[nodiscard]] Stretch around(const Fit::Departure& departure, int round) const;

  std::shared_ptr<std::vector<double>> storage;
  const std::vector<double>& values;
  Clock clock;
  Trace trace;  ///< without infinite samples; from memory, if all were recorded
  Tolerance tolerance;
};

}  // namespace nwbstim::inference
