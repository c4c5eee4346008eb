// Where the segments of a measured trace meet.
#include <array>

#include "infer/segments.hpp"

namespace nwbstim::inference {
namespace {

/// The samples between two segments and next to them, as shares of the way from one to the other.
class Transition {
 public:
  Transition(const Segment& before, const Segment& after, const Measurement& measurement)
      : stretch{before.end - std::min<std::size_t>(before.size() / 2, 40),
                after.begin + std::min<std::size_t>((after.size() + 1) / 2, 40)},
        jump(after.at(after.begin) - before.at(after.begin)) {
    for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
      shares_.push_back(
          jump == 0 ? NAN
                    : 0.5 + (measurement.values[i] - (before.at(i) + after.at(i)) / 2) / jump);
    }
    // Overshoot passes for an artefact, but one that is small beside the jump does no harm.
    const auto& artefacts = measurement.artefacts;
    auto artefact =
        std::ranges::partition_point(artefacts, [&](auto& a) { return a.end <= stretch.begin; });
    for (; artefact != artefacts.end() && artefact->begin < stretch.end; ++artefact) {
      for (std::size_t i = std::max(artefact->begin, stretch.begin);
           artefact->peak > 1.2 * std::abs(jump) && i < std::min(artefact->end, stretch.end); ++i) {
        shares_[i - stretch.begin] = NAN;
      }
    }
  }

  /// Where a sharp step fits best. Under an artefact, that is its middle.
  [[nodiscard]] std::size_t crossing() const {
    double sum = 0;
    double least = 0;
    Stretch best{0, 0};
    for (std::size_t k = 0; k < shares_.size(); ++k) {
      sum += std::isnan(shares_[k]) ? 0 : std::clamp(shares_[k], -0.5, 1.5) - 0.5;
      best = sum < least ? Stretch{k + 1, k + 1} : sum == least ? Stretch{best.begin, k + 1} : best;
      least = std::min(least, sum);
    }
    return stretch.begin + (best.begin + best.end) / 2;
  }

  struct Slope {
    std::size_t edge = 0;
    double squares = INFINITY;
  };

  /// Where an edge that takes `width` samples fits best. In much noise, all of them tell more than
  /// the one at half height.
  [[nodiscard]] Slope slope(double width) const {
    const std::size_t sharp = crossing();
    const auto reach = static_cast<std::size_t>(width / 2);
    Slope best{sharp};
    for (std::size_t edge = std::max(sharp, stretch.begin + reach) - reach;
         edge <= std::min(sharp + reach, stretch.end); ++edge) {
      double squares = 0;
      for (std::size_t k = 0; k < shares_.size(); ++k) {
        const double since =
            static_cast<double>(stretch.begin + k) - static_cast<double>(edge) + 0.5;
        const double miss = shares_[k] - std::clamp(0.5 + since / width, 0.0, 1.0);
        squares += std::isnan(miss) ? 0 : square(miss * jump);
      }
      best = squares < best.squares ? Slope{edge, squares} : best;
    }
    return best;
  }

  [[nodiscard]] std::size_t hidden() const {
    return static_cast<std::size_t>(
        std::ranges::count_if(shares_, [](double s) { return std::isnan(s); }));
  }

  Stretch stretch;
  double jump;

 private:
  Column shares_;
};

/// Where the lines cross, if the trace bends there and does not jump.
std::optional<std::size_t> corner_between(const Segment& before, const Segment& after,
                                          const Noise& noise) {
  const double bend = after.slope() - before.slope();
  const std::size_t middle = (before.end + after.begin) / 2;
  const double jump = after.at(middle) - before.at(middle);
  const double corner = static_cast<double>(middle) - jump / bend;
  const double explained = std::abs(bend) * static_cast<double>(after.begin - before.end + 8) / 2 +
                           noise.sigma +
                           3 * (before.error_at(middle, noise) + after.error_at(middle, noise));
  if (bend == 0 || std::abs(jump) > explained || corner < static_cast<double>(before.begin + 2) ||
      corner > static_cast<double>(after.end) - 2) {
    return std::nullopt;
  }
  return static_cast<std::size_t>(std::ceil(corner));
}

/// One filter shapes all edges, so they tell its width together.
double edge_width(const std::vector<Segment>& segments, const Measurement& measurement) {
  constexpr std::array<double, 8> widths{1, 3, 6, 10, 14, 19, 25, 32};
  std::array<double, widths.size()> squares{};
  for (std::size_t i = 1; i < std::min<std::size_t>(segments.size(), 32); ++i) {
    if (!corner_between(segments[i - 1], segments[i], measurement.noise)) {
      const Transition transition(segments[i - 1], segments[i], measurement);
      for (std::size_t k = 0; k < widths.size(); ++k) {
        squares[k] += transition.slope(widths[k]).squares;
      }
    }
  }
  return widths[static_cast<std::size_t>(std::ranges::min_element(squares) - squares.begin())];
}

struct Boundary {
  std::size_t at = 0;
  double doubt = 0;  ///< in samples
};

Boundary boundary_between(const Segment& before, const Segment& after, double width,
                          const Measurement& measurement) {
  if (const auto corner = corner_between(before, after, measurement.noise)) {
    return {*corner, 1};
  }
  const Transition transition(before, after, measurement);
  const double noise =
      measurement.noise.sigma / std::max(std::abs(transition.jump), measurement.noise.sigma);
  const double doubt = 0.6 + 3 * noise * std::sqrt(width) + 16 * square(noise) +
                       static_cast<double>(transition.hidden()) / 2;
  return {noise * width < 1.5 ? transition.crossing() : transition.slope(width).edge, doubt};
}

/// Fits a segment anew, on the samples between two edges that have settled.
void refit_between(Segment& segment, Stretch edges, double width, const Measurement& measurement) {
  const auto length = static_cast<double>(edges.size());
  const auto lead = static_cast<std::size_t>(
      std::min(0.3 * length, std::max(width / 2 + 1, std::min(3 * width, length / 5))));
  const auto tail = static_cast<std::size_t>(std::min(0.3 * length, 0.7 * width + 1));
  Stretch settled{edges.begin + lead, edges.end - tail};
  // Where segments were dropped, the trace is known not to have settled.
  if (segment.begin > settled.begin && segment.begin < edges.begin + edges.size() / 2) {
    settled.begin = segment.begin;
  }
  const LineFit fit = fit_line(measurement.clean, settled);
  segment.fit = fit.n >= 3 ? fit : segment.fit;
}

}  // namespace

std::size_t half_height(const Segment& before, const Segment& after,
                        const Measurement& measurement) {
  return Transition(before, after, measurement).crossing();
}

std::vector<Piece> place_edges(std::vector<Segment> segments, const Measurement& measurement,
                               const Clock& clock) {
  const Noise& noise = measurement.noise;
  const double width = edge_width(segments, measurement);
  std::vector<Boundary> boundaries(segments.size() + 1, {clock.size()});
  boundaries.front() = {};
  for (int round = 0; round < 2; ++round) {
    for (std::size_t i = 1; i < segments.size(); ++i) {
      boundaries[i] = boundary_between(segments[i - 1], segments[i], width, measurement);
      boundaries[i].at = std::clamp(boundaries[i].at, boundaries[i - 1].at + 1,
                                    clock.size() - (segments.size() - i));
    }
    for (std::size_t i = 0; i < segments.size(); ++i) {
      refit_between(segments[i], {boundaries[i].at, boundaries[i + 1].at}, width, measurement);
    }
  }
  std::vector<Piece> pieces;
  for (std::size_t i = 0; i < segments.size(); ++i) {
    const Segment& segment = segments[i];
    Piece piece{{boundaries[i].at, boundaries[i + 1].at}, segment.at(boundaries[i].at)};
    piece.slope =
        (segment.at(piece.end) - piece.level) / (clock.time(piece.end) - clock.time(piece.begin));
    piece.error = std::hypot(noise.error(segment.fit.n), noise.wander);
    piece.doubt = 2.5 * segment.error_at(piece.begin, noise) + 2 * noise.wander;
    piece.edge_doubt = boundaries[i].doubt * clock.interval();
    pieces.push_back(piece);
  }
  return pieces;
}

}  // namespace nwbstim::inference
