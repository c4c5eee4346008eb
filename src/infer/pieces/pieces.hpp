#pragma once

#include "compare/tolerance.hpp"
#include "infer/pieces/clock.hpp"

namespace nwbstim::inference {

/// In samples. So brief a piece says little of its slope, and so brief a curve may be no more than
/// crowded edges.
inline constexpr std::size_t longest_brief_piece = 256;

/// A stretch that is flat, straight or neither. Pieces follow each other without gaps.
struct Piece : Stretch {
  double level = 0;  ///< at its first sample
  double slope = 0;
  bool curved = false;
  double uncertainty = 0;  ///< the most by which the line may be wrong
  /// Ideal: how far a sample strays from the line. Measured: the standard error of its mean.
  double error = 0;
  double slope_uncertainty = 0;
  double edge_uncertainty = 0;  ///< seconds by which noise may have moved its beginning

  static Piece curve(Stretch stretch) { return {stretch, 0, 0, true}; }

  [[nodiscard]] bool is_flat() const { return !curved && slope == 0; }
  /// When it may have begun.
  [[nodiscard]] TimeEstimate onset(const Clock& clock) const {
    const TimeEstimate edge = clock.edge(begin);
    return {edge.best, edge.low - edge_uncertainty, edge.high + edge_uncertainty};
  }
  [[nodiscard]] double at(double time, const Clock& clock) const {
    return level + slope * (time - clock.time(begin));
  }
};

/// More tolerance where fitted waves were taken out, and left some of their error.
struct Slack {
  double amount = 0;
  std::vector<bool> where{};

  void add(Stretch stretch) {
    std::fill_n(where.begin() + static_cast<std::ptrdiff_t>(stretch.begin), stretch.size(), true);
  }
  [[nodiscard]] double at(std::size_t i) const { return !where.empty() && where[i] ? amount : 0; }
};

/// Cuts an ideal waveform into the longest pieces that are straight to within `tolerance`.
std::vector<Piece> cut_into_pieces(std::span<const double> values, const Clock& clock,
                                   const Tolerance& tolerance, const Slack& slack = {});

/// The pieces with one stretch made a curve.
std::vector<Piece> with_curve(const std::vector<Piece>& pieces, Stretch curve, const Clock& clock);

/// When the lines of two pieces cross. Their slopes must differ.
double crossing(const Piece& before, const Piece& after, const Clock& clock);

}  // namespace nwbstim::inference
