// Picks the few samples that the numbers of a description are fitted to. Fitting all samples would
// take too long, and the comparison checks the others afterwards.
#include "infer/ideal/targets.hpp"

#include "infer/waves/rows.hpp"

namespace nwbstim::inference {
namespace {

/// The shares of the comparison's tolerance that a fit may use, where the waveform moves and where
/// it is flat. The rest is for the samples between the targets, and for rounding.
constexpr double moving_share = 0.94;
constexpr double flat_share = 0.999;
/// What float64 arithmetic loses, as a share of what float32 does.
constexpr double float64_share = 1e-9;
/// Targets are divided by their tolerance, which is 0 in a sweep of zeros.
constexpr double least_target_tolerance = 1e-300;
/// In samples. Each sample of a shorter line is a target, and may be missed by this many times as
/// much as the fitted line misses any.
constexpr std::size_t longest_listed_line = 32;
constexpr double listed_line_errors = 1.2;
/// The ends of a longer line keep at least this share of their tolerance, however rough it is.
constexpr double least_line_share = 0.75;
/// So many targets lie under a wave. Rounding to counts takes more of them to average out.
constexpr std::size_t targets_per_wave = 200;
constexpr std::size_t targets_per_counted_wave = 800;
/// Any part under a wave gets enough targets for a line, and one to spare.
constexpr std::size_t fewest_part_targets = 3;
/// So many of the samples that a description misses are added at a time.
constexpr std::size_t most_added_targets = 64;

}  // namespace

Targets::Targets(const Recording& recording, const Tolerance& tolerance,
                 const Decomposition& decomposition, bool jitters)
    : values_(recording.values), clock_(recording.clock), tolerance_(tolerance), jitters_(jitters) {
  for (const Piece& piece : decomposition.pieces) {
    if (!piece.curved) {
      add_piece(piece, decomposition.waves);
    }
  }
}

bool Targets::add_missed(const Inference& description, const std::vector<Piece>& pieces) {
  if (description.fit.max <= tolerance_.on_slope(tolerance_.precision.offset, 0, 0, 0)) {
    return false;
  }
  const std::vector<double> described =
      clock_.evaluate(PreparedStimulus(description.stimulus), {0, values_.size()});
  std::vector<std::pair<double, std::size_t>> missed;
  for (const Piece& piece : pieces) {
    for (std::size_t i = piece.begin; i < piece.end && !piece.curved; ++i) {
      if (const double miss = std::abs(values_[i] - described[i]);
          miss > tolerance_.on_slope(values_[i], 0, 0, 0)) {
        missed.emplace_back(miss, i);
      }
    }
  }
  std::ranges::sort(missed, std::greater<>());
  for (std::size_t k = 0; k < missed.size(); k += 1 + missed.size() / most_added_targets) {
    const std::size_t i = missed[k].second;
    add(i, values_[i], allowed(i, 0));
  }
  return !missed.empty();
}

void Targets::add(std::size_t i, double value, double tolerance) {
  const double arithmetic = float64_share * tolerance_.floor;
  targets_.push_back({i, value, std::max(tolerance, least_target_tolerance),
                      tolerance_.stored(value) + arithmetic});
}

double Targets::allowed(std::size_t i, double slope) const {
  return moving_share *
         tolerance_.on_slope(values_[i], jitters_ ? slope : 0, clock_.time(i), clock_.interval());
}

void Targets::add_straight(const Piece& piece, Stretch part) {
  if (piece.slope == 0) {
    const std::size_t middle = part.begin + part.size() / 2;
    add(middle, values_[middle], flat_share * tolerance_.on_plateau(values_[middle]));
  } else if (part.size() <= longest_listed_line) {
    for (std::size_t i = part.begin; i < part.end; ++i) {
      add(i, values_[i], std::max(allowed(i, piece.slope), listed_line_errors * piece.error));
    }
  } else {
    for (const std::size_t i : {part.begin + 1, part.end - 2}) {
      const double most = allowed(i, piece.slope);
      add(i, piece.at(clock_.time(i), clock_),
          std::max(most - piece.error, least_line_share * most));
    }
  }
}

void Targets::add_under_waves(const Piece& piece, Stretch part, const Waves& waves) {
  std::size_t shortest = values_.size();
  for (const Wave& wave : waves) {
    shortest = wave.support.overlaps(part) ? std::min(shortest, wave.support.size()) : shortest;
  }
  const std::size_t per_wave =
      tolerance_.precision.step > 0 ? targets_per_counted_wave : targets_per_wave;
  for (const std::size_t i :
       uneven_samples(part, fewest_part_targets + per_wave * part.size() / shortest)) {
    const double time = clock_.time(i);
    double slope = piece.slope;
    for (const Wave& wave : waves) {
      if (wave.support.overlaps(part)) {
        slope += wave.amplitude * wave.angular_frequency_at(time) * std::cos(wave.angle(time));
      }
    }
    add(i, values_[i], allowed(i, slope));
  }
}

void Targets::add_piece(const Piece& piece, const Waves& waves) {
  for (std::size_t begin = piece.begin; begin < piece.end;) {
    Stretch part{begin, piece.end};
    bool covered = false;
    for (const Wave& wave : waves) {
      const std::size_t change = begin < wave.support.begin ? wave.support.begin : wave.support.end;
      part.end = change > begin ? std::min(part.end, change) : part.end;
      covered = covered || wave.support.contains(begin);
    }
    if (covered) {
      add_under_waves(piece, part, waves);
    } else {
      add_straight(piece, part);
    }
    begin = part.end;
  }
}

}  // namespace nwbstim::inference
