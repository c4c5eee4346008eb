// Where the segments of a measured trace meet.
#include "infer/response.hpp"
#include "infer/segments.hpp"

namespace nwbstim::inference {
namespace {

/// The samples in a stretch, with NaN for artefacts of this size or more. Overshoot passes for an
/// artefact too, but one that is small beside the jump.
Column samples_near_jump(const Measurement& measurement, Stretch stretch, double jump) {
  Column values(&measurement.values[stretch.begin], measurement.values.data() + stretch.end);
  const auto& artefacts = measurement.artefacts;
  auto artefact =
      std::ranges::partition_point(artefacts, [&](auto& a) { return a.end <= stretch.begin; });
  for (; artefact != artefacts.end() && artefact->begin < stretch.end; ++artefact) {
    for (std::size_t i = std::max(artefact->begin, stretch.begin);
         artefact->peak > 1.2 * std::abs(jump) && i < std::min(artefact->end, stretch.end); ++i) {
      values[i - stretch.begin] = NAN;
    }
  }
  return values;
}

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

/// Spikes that no single sample gives away would still bias a level. Along one line they show in
/// the sum over half a millisecond.
void mask_faint_spikes(Column& values, const Measurement& measurement) {
  const auto width =
      static_cast<std::size_t>(std::clamp(0.5e-3 / measurement.interval, 3.0, 100.0));
  if (values.size() < 16 * width) {
    return;
  }
  const LineFit line = fit_line(values, {0, values.size()});
  Column sums{0};
  for (std::size_t i = 0; i < values.size(); ++i) {
    sums.push_back(sums.back() +
                   (std::isnan(values[i]) ? 0 : values[i] - line.at(static_cast<double>(i))));
  }
  const auto n = static_cast<double>(width);
  const double limit = 5 * n * measurement.noise.error(n);
  for (std::size_t i = 0; i + width <= values.size(); ++i) {
    if (std::abs(sums[i + width] - sums[i]) > limit) {
      std::fill(&values[i - std::min(i, width)],
                values.data() + std::min(i + 2 * width, values.size()), NAN);
    }
  }
}

/// The trace as segments whose jumps went through one filter. Levels, edges and the filter are
/// fitted in turn: in much noise all samples of an edge tell more than the one at half height, and
/// a brief step never quite settles.
class EdgeFit {
 public:
  EdgeFit(std::vector<Segment> segments, const Measurement& measurement)
      : segments_(std::move(segments)),
        measurement_(measurement),
        reach_(settling_samples(measurement.interval) / 2),
        edges_(segments_.size() + 1) {
    edges_.back().at = measurement.values.size();
    for (std::size_t e = 1; e < segments_.size(); ++e) {
      const auto corner = corner_between(segments_[e - 1], segments_[e], measurement.noise);
      edges_[e].is_corner = corner.has_value();
      move(e, static_cast<double>(
                  corner.value_or(half_height(segments_[e - 1], segments_[e], measurement))) -
                  0.5);
    }
    for (int round = 0; round < 4; ++round) {
      fit_response(round == 0);
      fit_edges();
      fit_levels();
    }
  }

  [[nodiscard]] Piece piece(std::size_t k, const Clock& clock) const {
    const Noise& noise = measurement_.noise;
    const Segment& segment = segments_[k];
    Piece piece{{edges_[k].at, edges_[k + 1].at}, segment.at(edges_[k].at)};
    const double length = clock.time(piece.end) - clock.time(piece.begin);
    piece.slope = (segment.at(piece.end) - piece.level) / length;
    piece.error = noise.error(segment.fit.n);
    piece.doubt = 2.5 * segment.error_at(piece.begin, noise) + 2 * measurement_.unevenness;
    piece.slope_doubt = segment.sloped ? 2 * piece.doubt / length : 0;
    const double blur = k == 0 ? 0 : noise.sigma / std::max(std::abs(jump(k)), noise.sigma);
    const double doubt = 0.6 + 3 * blur * std::sqrt(response_.width()) + 16 * square(blur);
    piece.edge_doubt = (edges_[k].is_corner ? 1 : doubt) * clock.interval();
    return piece;
  }

 private:
  struct Edge {
    std::size_t at = 0;  ///< the first sample past half height
    double position = 0;
    bool is_corner = true;
  };

  /// The samples around an edge, less all else: what `jump * response` has to give.
  struct Step {
    std::size_t begin = 0;
    Column values;
    double jump = 0;
    double position = 0;

    [[nodiscard]] double squares(const Response& response, double at) const {
      double sum = 0;
      for (std::size_t k = 0; k < values.size(); ++k) {
        const double miss = values[k] - jump * response.at(static_cast<double>(begin + k) - at);
        sum += std::isnan(miss) ? 0 : square(miss);
      }
      return sum;
    }

    /// The best position near the present one, and what it leaves.
    [[nodiscard]] std::pair<double, double> place(const Response& response, int halvings) const {
      std::pair best{position, squares(response, position)};
      for (int halving = 0; halving < halvings; ++halving) {
        const double from = best.first;
        for (const double sign : {-1.0, 1.0}) {
          const double tried = from + sign * std::ldexp(response.width() + 1, -2 - halving);
          const double left = squares(response, tried);
          best = left < best.second ? std::pair{tried, left} : best;
        }
      }
      return best;
    }
  };

  [[nodiscard]] double jump(std::size_t e) const {
    const bool jumps = e > 0 && e < segments_.size() && !edges_[e].is_corner;
    return jumps ? segments_[e].at(edges_[e].at) - segments_[e - 1].at(edges_[e].at) : 0;
  }

  void move(std::size_t e, double position) {
    const std::size_t latest = edges_.back().at - (segments_.size() - e);
    const auto at = static_cast<std::size_t>(std::max(0.0, std::ceil(position)));
    edges_[e].at = std::clamp(at, edges_[e - 1].at + 1, latest);
    edges_[e].position = edges_[e].at == at ? position : static_cast<double>(edges_[e].at) - 0.5;
  }

  /// What the filter adds to the samples of a stretch at edge `e`.
  void add_blur(std::size_t e, double sign, Stretch stretch, Column& values) const {
    const double size = e < edges_.size() ? sign * jump(e) : 0;
    if (size == 0) {
      return;
    }
    const std::size_t at = edges_[e].at;
    for (std::size_t i = std::max(stretch.begin + reach_, at) - reach_;
         i < std::min(stretch.end, at + 3 * reach_); ++i) {
      const double share = response_.at(static_cast<double>(i) - edges_[e].position);
      values[i - stretch.begin] += size * (share - (i >= at ? 1 : 0));
    }
  }

  [[nodiscard]] Step step_at(std::size_t e) const {
    const std::size_t at = edges_[e].at;
    const Stretch near{at - std::min((at - edges_[e - 1].at + 1) / 2, reach_ / 2),
                       at + std::min((edges_[e + 1].at - at) * 2 / 3 + 1, reach_)};
    Step step{near.begin, samples_near_jump(measurement_, near, jump(e)), jump(e),
              edges_[e].position};
    for (std::size_t i = near.begin; i < near.end; ++i) {
      step.values[i - near.begin] -=
          i < at ? segments_[e - 1].at(i) : segments_[e].at(i) - step.jump;
    }
    add_blur(e - 1, -1, near, step.values);
    add_blur(e + 1, -1, near, step.values);
    return step;
  }

  /// On the few highest jumps.
  void fit_response(bool anew) {
    std::vector<std::size_t> highest;
    for (std::size_t e = 1; e < segments_.size(); ++e) {
      if (jump(e) != 0) {
        highest.push_back(e);
      }
    }
    std::ranges::stable_sort(highest, {}, [&](std::size_t e) { return -std::abs(jump(e)); });
    std::vector<Step> steps;
    double samples = 0;
    for (const std::size_t e : std::span(highest).first(std::min<std::size_t>(highest.size(), 6))) {
      samples += static_cast<double>(steps.emplace_back(step_at(e)).values.size());
    }
    const auto left_by = [&](const Response& response, int halvings) {
      double sum = 0;
      for (const Step& step : steps) {
        sum += step.place(response, halvings).second;
      }
      return sum;
    };
    double least = INFINITY;
    for (int k = 0; anew && std::pow(1.5, k) < static_cast<double>(reach_); ++k) {
      const Response tried(0, std::pow(1.5, k));
      const double left = left_by(tried, 3);
      response_ = left < least ? tried : response_;
      least = std::min(least, left);
    }
    const double start = response_.width();
    least = INFINITY;
    for (int shape = 0; shape < Response::shapes; ++shape) {
      std::pair best{start, left_by({shape, start}, 5)};
      for (const double factor : {1.25, 1.12, 1.05, 1.02}) {
        for (const double width : {best.first * factor, best.first / factor}) {
          const double left = left_by({shape, width}, 5);
          best = left < best.second ? std::pair{width, left} : best;
        }
      }
      response_ = best.second < least ? Response(shape, best.first) : response_;
      least = std::min(least, best.second);
    }
    is_known_ = left_by(response_, 8) < 1.6 * samples * square(measurement_.noise.sigma);
  }

  void fit_edges() {
    for (std::size_t e = 1; e < segments_.size(); ++e) {
      if (edges_[e].is_corner) {
        const auto corner = corner_between(segments_[e - 1], segments_[e], measurement_.noise);
        move(e, static_cast<double>(corner.value_or(edges_[e].at)) - 0.5);
      } else {
        move(e, edges_[e].position);
        move(e, step_at(e).place(response_, 8).first);
      }
    }
  }

  /// Where no known filter gives the edges, only samples well away from them count.
  void fit_levels() {
    for (std::size_t k = 0; k < segments_.size(); ++k) {
      const Stretch whole{edges_[k].at, std::max(edges_[k].at, edges_[k + 1].at)};
      const auto length = static_cast<double>(whole.size());
      const double width = response_.width();
      const double guard = is_known_ && !segments_[k].sloped
                               ? width / 4
                               : std::max(width, std::min(4 * width, length / 5)) + 1;
      const auto lead = static_cast<std::size_t>(std::min(guard, 0.4 * length));
      const auto tail = static_cast<std::size_t>(std::min({guard, width + 1, 0.25 * length}));
      Stretch settled{whole.begin + lead, whole.end - tail};
      if (!is_known_ && segments_[k].begin < whole.begin + whole.size() / 2) {
        settled.begin = std::max(settled.begin, segments_[k].begin);  // transients came before
      }
      Column values(measurement_.clean.data() + settled.begin,
                    measurement_.clean.data() + settled.end);
      for (const std::size_t e : {k - 1, k, k + 1}) {
        add_blur(e, -1, settled, values);
      }
      mask_faint_spikes(values, measurement_);
      LineFit fit = fit_line(values, {0, values.size()});
      fit.mean_x += static_cast<double>(settled.begin);
      segments_[k].fit = fit.n >= 3 ? fit : segments_[k].fit;
    }
  }

  std::vector<Segment> segments_;
  const Measurement& measurement_;
  std::size_t reach_;  // samples after an edge in which its shape shows
  std::vector<Edge> edges_;
  Response response_{0, 1};
  bool is_known_ = false;  // the response leaves nothing but noise
};

}  // namespace

std::size_t half_height(const Segment& before, const Segment& after,
                        const Measurement& measurement) {
  const Stretch near{before.end - std::min<std::size_t>(before.size() / 2, 40),
                     after.begin + std::min<std::size_t>((after.size() + 1) / 2, 40)};
  const double jump = after.at(after.begin) - before.at(after.begin);
  const Column values = samples_near_jump(measurement, near, jump);
  // Where a sharp step fits best. Under an artefact, that is its middle.
  double sum = 0;
  double least = 0;
  Stretch best{near.begin, near.begin};
  for (std::size_t i = near.begin; i < near.end; ++i) {
    const double past = (values[i - near.begin] - (before.at(i) + after.at(i)) / 2) / jump;
    sum += std::isnan(past) ? 0 : std::clamp(past, -1.0, 1.0);
    best = {sum < least ? i + 1 : best.begin, sum <= least ? i + 1 : best.end};
    least = std::min(least, sum);
  }
  return (best.begin + best.end) / 2;
}

std::vector<Piece> place_edges(std::vector<Segment> segments, const Measurement& measurement,
                               const Clock& clock) {
  std::vector<Piece> pieces(segments.size());
  const EdgeFit fit(std::move(segments), measurement);
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    pieces[k] = fit.piece(k, clock);
  }
  return pieces;
}

}  // namespace nwbstim::inference
