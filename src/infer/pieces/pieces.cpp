// Cuts an ideal waveform into straight pieces. Each sample may be off by a margin, which comes from
// how it was stored. From left to right, each piece is made as long as some line stays within the
// margins of all its samples. Corners and slopes are then corrected with the help of the
// neighbours.
#include "infer/pieces/pieces.hpp"

#include "compare/statistics.hpp"
#include "infer/pieces/corridor.hpp"
#include "infer/pieces/curve_joiner.hpp"

namespace nwbstim::inference {
namespace {

/// In margins. A larger change is a jump, and not the next count of a ramp.
constexpr double least_jump_margins = 8;
/// In counts. A line that rises by less is a few steps, unless it takes a count at each sample.
constexpr double least_ramp_counts = 4.5;
/// In counts, how far the rise of such a line may fall short of the number of its samples.
constexpr double steep_ramp_shortfall = 1.5;
/// Any two samples lie on a line, so a ramp needs three.
constexpr std::size_t fewest_ramp_samples = 3;
/// A borrowed slope adds this share of its uncertainty to a piece's margin, and no more than this
/// share of the margin itself. With more, the piece would swallow a small step.
constexpr double borrowed_slope_share = 0.25;
/// In intervals. A sample that is this little before a corner lies on it.
constexpr double on_corner_margin = 0.25;
/// A brief curve is replaced by at most this many straight parts, of this many samples on average.
/// That is enough for a pulse on a ramp, and too little for noise.
constexpr std::size_t most_straight_parts = 4;
constexpr std::size_t samples_per_straight_part = 4;
/// In intervals. A float32 clock may shift a sample of a line by this much, which is well below
/// what the comparison allows.
constexpr double most_clock_shift = 0.1;

class Cutter {
 public:
  Cutter(std::span<const double> values, const Clock& clock, const Tolerance& tolerance,
         const Slack& slack)
      : values_(values), clock_(clock), tolerance_(tolerance), slack_(slack) {}

  /// A brief piece says little of its slope. If a pulse lies on a ramp, the ramp says it better.
  Piece next(const Piece& before) {
    const Piece own = longest_from(before.end);
    if (before.slope == 0 || (own.slope != 0 && own.slope_uncertainty < before.slope_uncertainty)) {
      return own;
    }
    const Piece parallel = parallel_to(before, {before.end, values_.size()});
    return parallel.end >= own.end ? parallel : own;
  }

  /// The longest piece at the start of a stretch that has the slope of another.
  [[nodiscard]] Piece parallel_to(const Piece& other, Stretch stretch) const {
    Piece piece{stretch, 0, other.slope};
    const double origin = clock_.time(stretch.begin);
    double low = formula::forever;
    double high = -formula::forever;
    for (piece.end = stretch.begin; piece.end < stretch.end; ++piece.end) {
      const double time = clock_.time(piece.end) - origin;
      const double level = values_[piece.end] - other.slope * time;
      if (std::max(high, level) - std::min(low, level) >
          2 * margin_at(piece.end) +
              borrowed_slope_share * std::min(other.slope_uncertainty * time, margin(piece.end))) {
        break;
      }
      low = std::min(low, level);
      high = std::max(high, level);
    }
    piece.level = (low + high) / 2;
    piece.error = (high - low) / 2;
    piece.uncertainty =
        std::max(tolerance_.on_plateau(piece.level) + slack_in(piece) / 2, other.uncertainty);
    piece.slope_uncertainty = other.slope_uncertainty;
    return piece;
  }

  Piece longest_from(std::size_t begin) {
    const std::size_t flat = flat_end(begin);
    const bool jumps = flat == values_.size() || std::abs(values_[flat] - values_[flat - 1]) >
                                                     least_jump_margins * margin(flat);
    if (flat == values_.size() || (flat - begin > 1 && jumps)) {
      return flat_piece({begin, flat});
    }
    const std::size_t end = straight_end(begin);
    const double rise = std::abs(values_[end - 1] - values_[begin]) / (2 * margin(begin));
    const bool steep =
        rise > least_ramp_counts || rise > static_cast<double>(end - begin) - steep_ramp_shortfall;
    return end - begin >= fewest_ramp_samples && end > flat && steep ? straight_piece({begin, end})
                                                                     : flat_piece({begin, flat});
  }

  /// Gives brief pieces the slope of the ramp after them, which `next` could not know yet.
  [[nodiscard]] std::vector<Piece> with_slopes_carried_back(std::vector<Piece> pieces) const {
    std::vector<Piece> reversed;
    while (!pieces.empty()) {
      if (!reversed.empty() && reversed.back().slope != 0) {
        carry_back(pieces, reversed.back());
      }
      reversed.push_back(pieces.back());
      pieces.pop_back();
    }
    return {reversed.rbegin(), reversed.rend()};
  }

  /// A piece runs on past a gentle corner for as long as the tolerance lets it. This takes it back.
  void align(Piece& before, Piece& after) const {
    if (before.curved || after.curved || before.slope == after.slope) {
      return;
    }
    // A sample on the corner itself belongs to the second piece.
    const double corner = crossing(before, after, clock_);
    std::ignore = move_corner(before, after,
                              clock_.sample_at(corner - on_corner_margin * clock_.interval())) ||
                  move_corner(before, after, clock_.sample_at(corner));
  }

 private:
  bool move_corner(Piece& before, Piece& after, std::size_t corner) const {
    if (corner == after.begin) {
      return true;
    }
    if (corner < before.begin + (before.slope == 0 ? 1 : 2) ||
        corner + (after.slope == 0 ? 1 : 2) > after.end) {
      return false;
    }
    const Piece& taker = corner < after.begin ? after : before;
    for (std::size_t i = std::min(corner, after.begin); i < std::max(corner, after.begin); ++i) {
      if (std::abs(values_[i] - taker.at(clock_.time(i), clock_)) >
          margin_at(i) + std::max(margin_at(i) / 2, taker.error)) {
        return false;
      }
    }
    before = refit(before, {before.begin, corner});
    after = refit(after, {corner, after.end});
    return true;
  }

  /// Gives the last of the pieces the slope of the `next`, where that says it with fewer jumps.
  void carry_back(std::vector<Piece>& pieces, const Piece& next) const {
    if (pieces.back().size() > longest_brief_piece || pieces.back().slope == next.slope) {
      return;
    }
    if (pieces.back().curved) {
      straighten(pieces, next);
      return;
    }
    std::optional<Piece> joined;
    std::size_t first = pieces.size();
    for (;
         first > 0 && !pieces[first - 1].curved && pieces[first - 1].size() <= longest_brief_piece;
         --first) {
      const Piece piece = parallel_to(next, {pieces[first - 1].begin, next.begin});
      if (piece.end < next.begin) {
        break;
      }
      joined = piece;
    }
    if (joined &&
        (first + 1 < pieces.size() || (first > 0 && bends_into(pieces[first - 1], *joined)))) {
      pieces.resize(first);
      pieces.push_back(*joined);
    }
  }

  /// Whether the lines of two pieces meet within a sample of where the second begins.
  [[nodiscard]] bool bends_into(const Piece& before, const Piece& after) const {
    const double time = clock_.time(after.begin);
    const double jump = after.level - before.at(time, clock_);
    const double most = (after.slope - before.slope) * clock_.interval();
    return !before.curved && most != 0 && jump >= std::min(most, 0.0) - 2 * after.uncertainty &&
           jump <= std::max(most, 0.0) + 2 * after.uncertainty;
  }

  /// Brief pulses on a converter's staircase look like a curve.
  void straighten(std::vector<Piece>& pieces, const Piece& ramp) const {
    const Stretch curve = pieces.back();
    std::vector<Piece> parts;
    for (std::size_t at = curve.begin; at < curve.end; at = parts.back().end) {
      const Piece parallel = parallel_to(ramp, {at, curve.end});
      const std::size_t flat = std::min(flat_end(at), curve.end);
      parts.push_back(flat > parallel.end ? flat_piece({at, flat}) : parallel);
    }
    if (parts.size() <=
        std::min(1 + curve.size() / samples_per_straight_part, most_straight_parts)) {
      pieces.pop_back();
      pieces.insert(pieces.end(), parts.begin(), parts.end());
    }
  }

  [[nodiscard]] double margin(std::size_t i) const {
    return tolerance_.stored(values_[i]) + tolerance_.floor / 2 + slack_.at(i);
  }

  [[nodiscard]] double slack_in(Stretch stretch) const {
    return std::max({slack_.at(stretch.begin), slack_.at(stretch.begin + stretch.size() / 2),
                     slack_.at(stretch.end - 1)});
  }

  /// Whether this sample and the one before are as they were stored.
  [[nodiscard]] bool is_untouched(std::size_t i) const {
    return slack_.at(i) + slack_.at(i - 1) == 0;
  }

  /// With what a float32 clock adds on a slope.
  [[nodiscard]] double margin_at(std::size_t i) const {
    if (i == 0 || i + 1 == values_.size()) {
      return margin(i);
    }
    const double change =
        std::min(std::abs(values_[i] - values_[i - 1]), std::abs(values_[i + 1] - values_[i]));
    return margin(i) +
           change * std::min(Tolerance::clock / 2 * static_cast<double>(i), most_clock_shift);
  }

  [[nodiscard]] std::size_t flat_end(std::size_t begin) const {
    double range = tolerance_.floor / 2;
    double low = values_[begin];
    double high = low;
    for (std::size_t i = begin + 1;; ++i) {
      i = end_of_run(values_, i - 1);
      if (i == values_.size()) {
        return i;
      }
      low = std::min(low, values_[i]);
      high = std::max(high, values_[i]);
      range = is_untouched(i) ? range : 2 * std::max(margin(i), margin(i - 1));
      if (high - low > range ||
          (is_untouched(i) && std::abs(values_[i] - values_[i - 1]) > tolerance_.floor / 2)) {
        return i;
      }
    }
  }

  std::size_t straight_end(std::size_t begin) {
    corridor_.clear();
    const double origin = clock_.time(begin);
    const bool counted = tolerance_.precision.step > tolerance_.floor;
    double direction = 0;
    for (std::size_t i = begin; i < values_.size(); ++i) {
      // A rounded line never turns back, but one fits through any flicker between two counts.
      const double change = i > begin && is_untouched(i) ? values_[i] - values_[i - 1] : 0;
      const double value = values_[i] - values_[begin];
      const double allowed = margin_at(i);
      if ((counted && change * direction < 0) ||
          !corridor_.add(clock_.time(i) - origin, value - allowed, value + allowed)) {
        return i;
      }
      direction = change != 0 ? std::copysign(1, change) : direction;
    }
    return values_.size();
  }

  [[nodiscard]] Piece refit(const Piece& piece, Stretch stretch) const {
    return piece.slope == 0 ? flat_piece(stretch) : straight_piece(stretch);
  }

  [[nodiscard]] Piece flat_piece(Stretch stretch) const {
    double level = values_[stretch.begin + stretch.size() / 2];
    if (slack_in(stretch) > 0) {
      LineFit fit;
      for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
        fit.add(0, values_[i]);
      }
      level = std::abs(fit.mean_y) > slack_in(stretch) / 2 ? fit.mean_y : 0;
    }
    return {stretch,          level, 0, false, tolerance_.on_plateau(level) + slack_in(stretch) / 2,
            slack_in(stretch)};
  }

  [[nodiscard]] Piece straight_piece(Stretch stretch) const {
    const double origin = clock_.time(stretch.begin);
    LineFit fit;
    for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
      fit.add(clock_.time(i) - origin, values_[i]);
    }
    Piece piece{stretch, fit.at(0), fit.slope()};
    for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
      piece.error = std::max(piece.error, std::abs(values_[i] - piece.at(clock_.time(i), clock_)));
    }
    const double largest = std::max(std::abs(piece.level), std::abs(values_[stretch.end - 1]));
    piece.uncertainty =
        std::max(tolerance_.on_plateau(largest) + slack_in(stretch) / 2, piece.error / 2);
    piece.slope_uncertainty = 2 * piece.uncertainty / (clock_.time(stretch.end - 1) - origin);
    return piece;
  }

  std::span<const double> values_;
  const Clock& clock_;
  const Tolerance& tolerance_;
  const Slack& slack_;
  Corridor corridor_;
};

}  // namespace

std::vector<Piece> with_curve(const std::vector<Piece>& pieces, Stretch curve, const Clock& clock) {
  for (const Piece& piece : pieces) {
    if (piece.curved && piece.begin <= curve.end && curve.begin <= piece.end) {
      curve = piece.with(curve);
    }
  }
  std::vector<Piece> result;
  for (const Piece& piece : pieces) {
    if (piece.begin < curve.begin) {
      result.push_back(piece);
      result.back().end = std::min(piece.end, curve.begin);
    }
    if (piece.begin <= curve.begin && curve.begin < piece.end) {
      result.push_back(Piece::curve(curve));
    }
    if (piece.end > curve.end) {
      result.push_back(piece);
      result.back().begin = std::max(piece.begin, curve.end);
      result.back().level = piece.at(clock.time(result.back().begin), clock);
    }
  }
  return result;
}

double crossing(const Piece& before, const Piece& after, const Clock& clock) {
  const double time = clock.time(after.begin);
  return time - (after.level - before.at(time, clock)) / (after.slope - before.slope);
}

std::vector<Piece> cut_into_pieces(std::span<const double> values, const Clock& clock,
                                   const Tolerance& tolerance, const Slack& slack) {
  Cutter cutter(values, clock, tolerance, slack);
  CurveJoiner joiner(clock, tolerance.precision.step / 2 + tolerance.floor + slack.amount);
  for (Piece piece; piece.end < values.size();) {
    piece = cutter.next(piece);
    joiner.add(piece);
  }
  std::vector<Piece> pieces = cutter.with_slopes_carried_back(joiner.finish());
  for (std::size_t i = 1; i < pieces.size(); ++i) {
    cutter.align(pieces[i - 1], pieces[i]);
  }
  return pieces;
}

}  // namespace nwbstim::inference
