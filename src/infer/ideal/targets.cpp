#include "infer/ideal/targets.hpp"

#include <numbers>

namespace nwbstim::inference {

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
  constexpr std::size_t most = 64;
  if (description.fit.max <= tolerance_.moving(tolerance_.precision.offset, 0, 0, 0)) {
    return false;
  }
  const std::vector<double> described =
      clock_.evaluate(PreparedStimulus(description.stimulus), {0, values_.size()});
  std::vector<std::pair<double, std::size_t>> missed;
  for (const Piece& piece : pieces) {
    for (std::size_t i = piece.begin; i < piece.end && !piece.curved; ++i) {
      if (const double miss = std::abs(values_[i] - described[i]);
          miss > tolerance_.moving(values_[i], 0, 0, 0)) {
        missed.emplace_back(miss, i);
      }
    }
  }
  std::ranges::sort(missed, std::greater<>());
  for (std::size_t k = 0; k < missed.size(); k += 1 + missed.size() / most) {
    const std::size_t i = missed[k].second;
    add(i, values_[i], allowed(i, 0));
  }
  return !missed.empty();
}

void Targets::add(std::size_t i, double value, double tolerance) {
  const double arithmetic = 1e-9 * tolerance_.floor;  // of float64
  targets_.push_back(
      {i, value, std::max(tolerance, 1e-300), tolerance_.stored(value) + arithmetic});
}

double Targets::allowed(std::size_t i, double slope) const {
  return 0.94 *
         tolerance_.moving(values_[i], jitters_ ? slope : 0, clock_.time(i), clock_.interval());
}

void Targets::add_straight(const Piece& piece, Stretch part) {
  if (piece.slope == 0) {
    const std::size_t middle = part.begin + part.size() / 2;
    add(middle, values_[middle], 0.999 * tolerance_.still(values_[middle]));
  } else if (part.size() <= 32) {
    for (std::size_t i = part.begin; i < part.end; ++i) {
      add(i, values_[i], std::max(allowed(i, piece.slope), 1.2 * piece.error));
    }
  } else {
    for (const std::size_t i : {part.begin + 1, part.end - 2}) {
      const double most = allowed(i, piece.slope);
      add(i, piece.at(clock_.time(i), clock_), std::max(most - piece.error, 0.75 * most));
    }
  }
}

void Targets::add_under_waves(const Piece& piece, Stretch part, const Waves& waves) {
  std::size_t shortest = values_.size();
  for (const Wave& wave : waves) {
    shortest = wave.support.overlaps(part) ? std::min(shortest, wave.support.size()) : shortest;
  }
  const std::size_t n = std::min(
      part.size(), 3 + (tolerance_.precision.step > 0 ? 800 : 200) * part.size() / shortest);
  for (std::size_t k = 0; k < n; ++k) {
    const auto place = static_cast<double>(k);
    const double share = (place + std::fmod((place + 1) * place * std::numbers::phi + 0.5, 1.0)) /
                         static_cast<double>(n);
    const auto i = part.begin + static_cast<std::size_t>(share * static_cast<double>(part.size()));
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
