#pragma once

#include "infer/measured/artefacts.hpp"
#include "infer/measured/noise.hpp"
#include "infer/pieces/statistics.hpp"

namespace nwbstim::inference {

/// A measured trace without its hum, and what is known of its noise and artefacts.
struct Measurement {
  Column values{};
  std::vector<Artefact> artefacts{};
  Column clean{};  ///< the values, with NaN in the artefacts
  Noise noise{};
  double interval = 0;
};

/// A stretch with the line or the level that fits it. The line's x is the number of the sample.
struct Segment : Stretch {
  LineFit fit{};
  bool sloped = false;

  [[nodiscard]] double slope() const { return sloped ? fit.slope() : 0; }
  [[nodiscard]] double at(std::size_t i) const {
    return fit.mean_y + slope() * (static_cast<double>(i) - fit.mean_x);
  }
  /// The standard error of `at(i)`.
  [[nodiscard]] double error_at(std::size_t i, const Noise& noise) const {
    const double lever =
        sloped && fit.xx > 0 ? square(static_cast<double>(i) - fit.mean_x) / fit.xx : 0;
    return noise.error(fit.n) * std::sqrt(1 + fit.n * lever);
  }
  [[nodiscard]] double squares() const { return sloped ? fit.squares() : fit.yy; }
};

/// Of the values in a stretch that are not NaN.
LineFit fit_line(std::span<const double> values, Stretch stretch);

/// What one more segment has to take off the sum of squares to be believed.
double segment_penalty(const Measurement& measurement);

/// The levels and lines that explain the most for their penalties.
std::vector<Segment> best_segments(const Measurement& measurement);

/// Drops the segments that are only a settling edge or the wake of an artefact, which leaves gaps,
/// and joins those that differ by no more than `drift`.
std::vector<Segment> lasting_segments(std::vector<Segment> segments, const Measurement& measurement,
                                      double drift);

/// The first sample at which the trace is nearer to `after` than to `before`.
std::size_t half_height(const Segment& before, const Segment& after,
                        const Measurement& measurement);

/// Pieces that meet at half height, or where their lines cross, with levels from settled samples.
std::vector<Piece> place_edges(std::vector<Segment> segments, const Measurement& measurement,
                               const Clock& clock);

}  // namespace nwbstim::inference
