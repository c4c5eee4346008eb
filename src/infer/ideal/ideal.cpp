// Inference on an ideal waveform. It is cut into straight pieces, and waves are taken out of the
// curves that remain. The result is the shortest description that gives each sample exactly.
#include "infer/ideal/ideal.hpp"

#include "infer/ideal/describe.hpp"
#include "infer/waves/extraction.hpp"

namespace nwbstim::inference {
namespace {

/// Few protocols have more components. A longer description is worth a search with more effort.
constexpr std::size_t most_usual_components = 12;

void keep_shorter(std::optional<ExactDescription>& best, std::optional<ExactDescription> other) {
  if (other && (!best || other->length < best->length)) {
    best = std::move(other);
  }
}

bool copies_nothing(const std::optional<ExactDescription>& description) {
  return description && description->inference.sampled_fraction == 0;
}

/// Whether a float32 clock could move a sample of a curve by half of its tolerance.
bool may_jitter(std::span<const double> values, const Decomposition& decomposition,
                const Tolerance& tolerance) {
  for (const Piece& piece : decomposition.pieces) {
    for (std::size_t i = piece.begin + 2; piece.curved && i < piece.end; ++i) {
      const double change =
          std::min(std::abs(values[i] - values[i - 1]), std::abs(values[i - 1] - values[i - 2]));
      if (change * Tolerance::clock * static_cast<double>(i) >
          tolerance.on_plateau(values[i]) / 2) {
        return true;
      }
    }
  }
  return false;
}

/// Looks for waves with ever more effort, until they leave no curve. The rig may have computed them
/// with a perfect clock or with one of float32, and each of these models has a search of its own.
std::optional<ExactDescription> with_waves(const Recording& recording, const Tolerance& tolerance,
                                           const Decomposition& plain) {
  std::vector<WaveExtractor> extractors;
  extractors.emplace_back(recording.values, plain.pieces, recording.clock, tolerance, 0);
  if (may_jitter(recording.values, plain, tolerance)) {
    extractors.emplace_back(recording.values, plain.pieces, recording.clock, tolerance,
                            Tolerance::clock);
  }
  std::optional<ExactDescription> best;
  std::optional<Decomposition>
      partial;  // of those that leave long curves, the one that leaves least
  for (const Effort effort : {Effort::quick, Effort::thorough}) {
    for (WaveExtractor& extractor : extractors) {
      std::optional<Decomposition> found = extractor.extract(effort);
      if (!found) {
        continue;
      }
      const std::size_t curved = found->curved_samples();
      if (curved <= longest_brief_piece) {
        keep_shorter(best, describe_exactly(recording, tolerance, std::move(*found)));
      } else if (!found->waves.empty() && (!partial || curved < partial->curved_samples())) {
        partial = std::move(found);
      }
      if (copies_nothing(best) &&
          best->inference.stimulus.components().size() <= most_usual_components) {
        return best;
      }
    }
  }
  if (partial) {
    keep_shorter(best, describe_exactly(recording, tolerance, std::move(*partial)));
  }
  return best;
}

}  // namespace

std::optional<Inference> infer_ideal(const Recording& recording) {
  const Clock& clock = recording.clock;
  Tolerance tolerance = recording.tolerance;
  Decomposition plain{cut_into_pieces(recording.values, clock, tolerance)};
  // Counts that were stored as floats make a ramp look like many steps, or like a curve.
  if (plain.pieces.size() >= LatticeFinder::fewest_levels || plain.curved_samples() > 0) {
    LatticeFinder lattice;
    lattice.add(recording.values);
    if (const double step = lattice.step(tolerance); step > tolerance.precision.step) {
      tolerance.precision.step = step;
      plain = {cut_into_pieces(recording.values, clock, tolerance)};
    }
  }
  std::optional<ExactDescription> best =
      plain.curved_samples() > 0 ? with_waves(recording, tolerance, plain) : std::nullopt;
  if (!copies_nothing(best)) {
    // Waves that leave samples to copy have to beat the description without any.
    auto without_waves = describe_exactly(recording, tolerance, std::move(plain));
    keep_shorter(without_waves, std::move(best));
    best = std::move(without_waves);
  }
  return best ? std::optional(std::move(best->inference)) : std::nullopt;
}

}  // namespace nwbstim::inference
