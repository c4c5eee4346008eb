#include "infer/pieces/curve_joiner.hpp"

namespace nwbstim::inference {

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
  if ((pieces_.size() - chain_) % 64 == 0) {  // so that noise never takes a piece per sample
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
  if (longer >= (a.slope == b.slope ? 8 : 16) * shorter) {
    return false;
  }
  if (shorter <= 3) {
    return true;
  }
  // Chords that just fit a parabola differ in slope by 16 tolerances over their length.
  const double bend = std::abs(b.slope - a.slope) * clock_.interval();
  const double jump = std::abs(b.level - a.at(clock_.time(b.begin), clock_));
  const double tolerance = std::max({tolerance_, a.error, b.error});
  return bend * static_cast<double>(shorter) < 48 * tolerance && jump < 8 * tolerance + bend;
}

/// A fast train has short pieces too, but only a few levels.
void CurveJoiner::join_if_curved() {
  constexpr std::size_t most_pieces = 1 << 21;
  const std::size_t n = pieces_.size() - chain_;
  std::vector<double> levels;
  std::size_t sloped = 0;
  for (std::size_t i = pieces_.size() - std::min<std::size_t>(n, 64); i < pieces_.size(); ++i) {
    sloped += pieces_[i].slope != 0 && (i == 0 || pieces_[i].slope != pieces_[i - 1].slope) ? 1 : 0;
    if (std::ranges::none_of(levels, [&](double level) {
          return std::abs(level - pieces_[i].level) < tolerance_;
        })) {
      levels.push_back(pieces_[i].level);
    }
  }
  if ((n >= 4 && sloped >= 3) || (n >= 8 && levels.size() > 4) || n >= most_pieces) {
    const Piece joined{{pieces_[chain_].begin, pieces_.back().end}, 0, 0, true};
    pieces_.resize(chain_);
    pieces_.push_back(joined);
  }
}

void CurveJoiner::close() {
  if (pieces_.size() >= chain_ + 4) {
    join_if_curved();
  }
  chain_ = pieces_.size();
  // A few samples of noise lie on a line now and then.
  const std::size_t back =
      chain_ >= 3 && pieces_[chain_ - 2].size() <= 6 && !pieces_[chain_ - 2].curved ? 2 : 1;
  if (chain_ > back && pieces_.back().curved && pieces_[chain_ - 1 - back].curved) {
    pieces_[chain_ - 1 - back].end = pieces_.back().end;
    chain_ -= back;
    pieces_.resize(chain_);
  }
}

}  // namespace nwbstim::inference
