// Recognises curves. Cutting a smooth curve into straight pieces gives a chain of chords that have
// similar lengths and slowly changing slopes. Cutting noise gives a chain of very short pieces.
#include "infer/pieces/curve_joiner.hpp"

namespace nwbstim::inference {
namespace {

/// Neighbouring chords differ in length by less than this factor. Pieces of one slope are more
/// often the pulses and pauses of a train, and get half of it.
constexpr std::size_t most_chord_ratio = 16;
/// In samples. So short a piece has no slope to speak of, and continues any chain.
constexpr std::size_t longest_slopeless_piece = 3;
/// In tolerances. Chords that just fit a parabola differ in slope by 16 tolerances over their
/// length. Three times that allows for a curvature that changes.
constexpr double most_chord_bend = 48;
/// In tolerances. Each of two chords may miss their common point by a few.
constexpr double most_chord_jump = 8;
/// A chain is tested after so many pieces, so that noise never takes a piece for each sample.
constexpr std::size_t pieces_per_test = 64;
/// A chain is a curve if it has this many pieces and this many slopes. A trapezoid has two slopes.
constexpr std::size_t fewest_chords = 4;
constexpr std::size_t fewest_chord_slopes = 3;
/// It is one too if it has this many pieces on more levels than a fast train has.
constexpr std::size_t fewest_stairs = 8;
constexpr std::size_t most_train_levels = 4;
/// Any longer chain counts as a curve, which bounds the memory.
constexpr std::size_t longest_chain = 1 << 21;
/// In samples. So few samples of noise lie on a line now and then.
constexpr std::size_t longest_chance_line = 6;

}  // namespace

void CurveJoiner::add(const Piece& piece) {
  if (pieces_.size() > chain_ && !continues(last_, piece)) {
    close();
  }
  last_ = piece;
  if (pieces_.size() > chain_ && pieces_.back().curved) {
    pieces_.back().end = piece.end;
    return;
  }
  pieces_.push_back(piece);
  if ((pieces_.size() - chain_) % pieces_per_test == 0) {
    join_if_curved();
  }
}

std::vector<Piece> CurveJoiner::finish() {
  close();
  return std::move(pieces_);
}

bool CurveJoiner::continues(const Piece& a, const Piece& b) const {
  const std::size_t shorter = std::min(a.size(), b.size());
  const std::size_t longer = std::max(a.size(), b.size());
  if (longer >= (a.slope == b.slope ? most_chord_ratio / 2 : most_chord_ratio) * shorter) {
    return false;
  }
  if (shorter <= longest_slopeless_piece) {
    return true;
  }
  const double bend = std::abs(b.slope - a.slope) * clock_.interval();
  const double jump = std::abs(b.level - a.at(clock_.time(b.begin), clock_));
  const double tolerance = std::max({tolerance_, a.error, b.error});
  return bend * static_cast<double>(shorter) < most_chord_bend * tolerance &&
         jump < most_chord_jump * tolerance + bend;
}

void CurveJoiner::join_if_curved() {
  const std::size_t n = pieces_.size() - chain_;
  std::vector<double> levels;
  std::size_t sloped = 0;
  for (std::size_t i = pieces_.size() - std::min(n, pieces_per_test); i < pieces_.size(); ++i) {
    sloped += pieces_[i].slope != 0 && (i == 0 || pieces_[i].slope != pieces_[i - 1].slope) ? 1 : 0;
    if (std::ranges::none_of(levels, [&](double level) {
          return std::abs(level - pieces_[i].level) < tolerance_;
        })) {
      levels.push_back(pieces_[i].level);
    }
  }
  if ((n >= fewest_chords && sloped >= fewest_chord_slopes) ||
      (n >= fewest_stairs && levels.size() > most_train_levels) || n >= longest_chain) {
    const Piece joined = Piece::curve({pieces_[chain_].begin, pieces_.back().end});
    pieces_.resize(chain_);
    pieces_.push_back(joined);
  }
}

void CurveJoiner::close() {
  if (pieces_.size() >= chain_ + fewest_chords) {
    join_if_curved();
  }
  chain_ = pieces_.size();
  // Two curves are one if they adjoin, or if only a chance line parts them.
  const std::size_t back = chain_ >= 3 && pieces_[chain_ - 2].size() <= longest_chance_line &&
                                   !pieces_[chain_ - 2].curved
                               ? 2
                               : 1;
  if (chain_ > back && pieces_.back().curved && pieces_[chain_ - 1 - back].curved) {
    pieces_[chain_ - 1 - back].end = pieces_.back().end;
    chain_ -= back;
    pieces_.resize(chain_);
  }
}

}  // namespace nwbstim::inference
