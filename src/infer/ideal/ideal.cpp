#include "infer/ideal/ideal.hpp"

#include "infer/ideal/describe.hpp"
#include "infer/waves/extraction.hpp"

namespace nwbstim::inference {
namespace {

bool is_shorter(const Inference& a, const Inference& b) {
  const auto length = [](const Inference& result) {
    return static_cast<double>(result.stimulus.components().size()) + 50 * result.sampled_fraction;
  };
  return length(a) < length(b);
}

/// Whether a float32 clock could move a sample of a curve by a fair part of its tolerance.
bool may_jitter(std::span<const double> values, const Decomposition& decomposition,
                const Tolerance& tolerance) {
  for (const Piece& piece : decomposition.pieces) {
    for (std::size_t i = piece.begin + 2; piece.curved && i < piece.end; ++i) {
      const double change =
          std::min(std::abs(values[i] - values[i - 1]), std::abs(values[i - 1] - values[i - 2]));
      if (change * Tolerance::clock * static_cast<double>(i) > tolerance.still(values[i]) / 2) {
        return true;
      }
    }
  }
  return false;
}

/// Looks for waves with ever more effort, until they leave no curve.
std::optional<Inference> with_waves(const Recording& recording, const Tolerance& tolerance,
                                    const Decomposition& plain) {
  std::optional<Inference> best;
  const auto is_done = [&](Decomposition decomposition) {
    auto result = describe_exactly(recording, tolerance, std::move(decomposition));
    if (result && (!best || is_shorter(*result, *best))) {
      best = std::move(result);
    }
    return best && best->sampled_fraction == 0 && best->stimulus.components().size() <= 12;
  };
  std::optional<Decomposition> partial;
  for (const Effort effort : {Effort::quick, Effort::thorough}) {
    for (const double jitter : {0.0, Tolerance::clock}) {
      if (jitter > 0 && !may_jitter(recording.values, plain, tolerance)) {
        continue;
      }
      Decomposition decomposition =
          peel_waves(recording.values, plain.pieces, recording.clock, tolerance, jitter, effort);
      const std::size_t curved = decomposition.curved_samples();
      if (curved <= most_brief_curve) {
        if (is_done(std::move(decomposition))) {
          return best;
        }
      } else if (!decomposition.waves.empty() && (!partial || curved < partial->curved_samples())) {
        partial = std::move(decomposition);
      }
    }
  }
  if (partial) {
    is_done(std::move(*partial));
  }
  return best;
}

}  // namespace

std::optional<Inference> infer_ideal(const Recording& recording) {
  const Clock& clock = recording.clock;
  Tolerance tolerance = recording.tolerance;
  Decomposition plain{cut_into_pieces(recording.values, clock, tolerance)};
  if (plain.pieces.size() >= 48 || plain.curved_samples() > 0) {
    LatticeFinder lattice;
    lattice.add(recording.values);
    if (const double step = lattice.step(tolerance); step > tolerance.precision.step) {
      tolerance.precision.step = step;
      plain = {cut_into_pieces(recording.values, clock, tolerance)};
    }
  }
  std::optional<Inference> waved =
      plain.curved_samples() > 0 ? with_waves(recording, tolerance, plain) : std::nullopt;
  if (waved && waved->sampled_fraction == 0) {
    return waved;
  }
  auto straight = describe_exactly(recording, tolerance, std::move(plain));
  return waved && (!straight || is_shorter(*waved, *straight)) ? waved : straight;
}

}  // namespace nwbstim::inference
