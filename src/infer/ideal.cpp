// Inference for a command waveform, which a description has to give exactly.
#include <numbers>

#include "infer/readings.hpp"
#include "infer/recording.hpp"
#include "infer/settle.hpp"
#include "infer/waves.hpp"

namespace nwbstim::inference {
namespace {

/// What a description of the outline has to meet: a flat piece says all in one value, a long line
/// in two, and a wave in a few hundred.
class TargetLister {
 public:
  TargetLister(const Recording& recording, const Tolerance& tolerance, const Outline& outline)
      : values_(recording.values),
        clock_(recording.clock),
        tolerance_(tolerance),
        jitters_(outline.jitters) {
    for (const Piece& piece : outline.pieces) {
      if (!piece.curved) {
        add_piece(piece, outline.waves);
      }
    }
  }

  std::vector<Target> targets;

 private:
  void add(std::size_t i, double value, double tolerance) {
    const double arithmetic = 1e-9 * tolerance_.floor;  // of float64
    targets.push_back(
        {i, value, std::max(tolerance, 1e-300), tolerance_.stored(value) + arithmetic});
  }

  [[nodiscard]] double allowed(std::size_t i, double slope) const {
    return 0.94 *
           tolerance_.moving(values_[i], jitters_ ? slope : 0, clock_.time(i), clock_.interval());
  }

  void add_straight(const Piece& piece, Stretch part) {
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
        add(i, piece.at(clock_.time(i), clock_), std::max(most - piece.error, most / 4));
      }
    }
  }

  void add_under_waves(const Piece& piece, Stretch part, const Waves& waves) {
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
      const auto i =
          part.begin + static_cast<std::size_t>(share * static_cast<double>(part.size()));
      const double time = clock_.time(i);
      double slope = piece.slope;
      for (const Wave& wave : waves) {
        if (wave.support.overlaps(part)) {
          slope += wave.amplitude * wave.speed_at(time) * std::cos(wave.angle(time));
        }
      }
      add(i, values_[i], allowed(i, slope));
    }
  }

  void add_piece(const Piece& piece, const Waves& waves) {
    for (std::size_t begin = piece.begin; begin < piece.end;) {
      Stretch part{begin, piece.end};
      bool covered = false;
      for (const Wave& wave : waves) {
        const std::size_t change =
            begin < wave.support.begin ? wave.support.begin : wave.support.end;
        part.end = change > begin ? std::min(part.end, change) : part.end;
        covered = covered || wave.support.overlaps({begin, begin + 1});
      }
      if (covered) {
        add_under_waves(piece, part, waves);
      } else {
        add_straight(piece, part);
      }
      begin = part.end;
    }
  }

  std::span<const double> values_;
  const Clock& clock_;
  const Tolerance& tolerance_;
  bool jitters_;
};

/// Steps of one length and of ever new heights are noise that was drawn at a lower rate.
std::vector<Piece> with_held_noise(const std::vector<Piece>& pieces) {
  constexpr std::size_t fewest = 48;
  std::vector<Piece> result;
  for (std::size_t first = 0, end = 0; first < pieces.size(); first = end) {
    std::size_t turns = 0;
    std::vector<double> levels;
    for (end = first + 1; end < pieces.size() && pieces[end].slope == 0 && !pieces[end].curved &&
                          pieces[end].size() <= 3 * pieces[first].size() + 1 &&
                          pieces[first].size() <= pieces[end].size() + 1;
         ++end) {
      const double before = end >= 2 ? pieces[end - 1].level - pieces[end - 2].level : 0;
      turns += before * (pieces[end].level - pieces[end - 1].level) < 0 ? 1 : 0;
      if (levels.size() < fewest && std::ranges::find(levels, pieces[end].level) == levels.end()) {
        levels.push_back(pieces[end].level);
      }
    }
    if (levels.size() == fewest && 4 * turns > end - first) {
      result.push_back({{pieces[first].begin, pieces[end - 1].end}, 0, 0, true});
    } else {
      result.insert(result.end(), &pieces[first], &pieces[end - 1] + 1);
    }
  }
  return result;
}

/// Each piece as it was fitted, and as samples where even that is off.
std::optional<Inference> with_samples_where_needed(const Recording& recording,
                                                   std::vector<Piece> pieces, const Terms& waves) {
  constexpr int most_rounds = 8;
  const Clock& clock = recording.clock;
  for (int round = 0; round < most_rounds; ++round) {
    auto result = recording.judge(literal_reading(pieces, waves, clock), pieces);
    if (!result || result->fit.verdict != Verdict::mismatch) {
      return result && result->fit.verdict == Verdict::exact ? result : std::nullopt;
    }
    pieces = with_curve(pieces, recording.around(*result->fit.departure, round), clock);
  }
  return std::nullopt;
}

/// The shortest reading of the outline that gives the samples.
std::optional<Inference> read_outline(const Recording& recording, const Tolerance& tolerance,
                                      Outline outline) {
  constexpr std::size_t most_readings = 6;
  const Clock& clock = recording.clock;
  outline.pieces = with_held_noise(outline.pieces);
  Terms waves;
  for (const Wave& wave : outline.waves) {
    waves.push_back(to_term(wave, clock, tolerance.still(wave.amplitude)));
  }
  const std::vector<Target> targets = TargetLister(recording, tolerance, outline).targets;
  const auto settles = [&](Terms& terms, Goal goal) {
    if (Terms kept = terms; outline.jitters) {  // the clock is blamed only if it has to be
      const auto strict =
          TargetLister(recording, tolerance, {outline.pieces, outline.waves}).targets;
      if (settle(kept, strict, clock, goal)) {
        terms = std::move(kept);
        return true;
      }
    }
    return settle(terms, targets, clock, goal);
  };
  const auto exact = [&](const Terms& terms) {
    auto result = recording.judge(terms, outline.pieces);
    return result && result->fit.verdict == Verdict::exact ? result : std::nullopt;
  };

  std::vector<Terms> readings = readings_of(outline.pieces, waves, clock);
  readings.resize(std::min(readings.size(), most_readings));
  for (const Terms& reading : readings) {
    for (const Goal goal : {Goal::round, Goal::precise}) {
      Terms terms = reading;

      if (!settles(terms, goal)) {
        break;
      }
      if (auto result = exact(terms)) {
        return result;
      }
    }
  }
  Terms settled = literal_reading(outline.pieces, waves, clock);
  auto result = settles(settled, Goal::round) ? exact(settled) : std::nullopt;
  return result ? result : with_samples_where_needed(recording, outline.pieces, waves);
}

bool is_shorter(const Inference& a, const Inference& b) {
  const auto length = [](const Inference& result) {
    return static_cast<double>(result.stimulus.components().size()) + 50 * result.sampled_fraction;
  };
  return length(a) < length(b);
}

}  // namespace

std::optional<Inference> infer_ideal(const Recording& recording) {
  const Clock& clock = recording.clock;
  Tolerance tolerance = recording.tolerance;
  Outline plain{cut_into_pieces(recording.values, clock, tolerance)};
  if (plain.pieces.size() >= 48 || plain.curved_samples() > 0) {
    LatticeFinder lattice;
    lattice.add(recording.values);
    if (const double step = lattice.step(tolerance); step > tolerance.precision.step) {
      tolerance.precision.step = step;
      plain = {cut_into_pieces(recording.values, clock, tolerance)};
    }
  }
  std::optional<Inference> best;
  for (const double jitter : {0.0, Tolerance::clock}) {
    if (plain.curved_samples() == 0 ||
        (best && best->sampled_fraction == 0 && best->stimulus.components().size() <= 12)) {
      break;
    }
    Outline outline = peel_waves(recording.values, plain.pieces, clock, tolerance, jitter);
    if (!outline.waves.empty()) {
      auto result = read_outline(recording, tolerance, std::move(outline));
      if (result && (!best || is_shorter(*result, *best))) {
        best = std::move(result);
      }
    }
  }
  return best ? best : read_outline(recording, tolerance, std::move(plain));
}

}  // namespace nwbstim::inference
