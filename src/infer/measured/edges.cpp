// Fits the edges and levels of a measured trace together with its filter.
#include "infer/measured/junctions.hpp"
#include "infer/measured/spikes.hpp"
#include "infer/measured/steps.hpp"

namespace nwbstim::inference {
namespace {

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
    for (int round = 0; round < 3; ++round) {
      fit_response(round == 0);
      for (std::size_t e = 1; round == 0 && e < segments_.size(); ++e) {
        uncover_edge(e);
      }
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
    piece.doubt = 2.5 * segment.error_at(piece.begin, noise) + 2 * noise.wander;
    piece.slope_doubt = segment.sloped ? 2 * piece.doubt / length : 0;
    piece.doubt += std::abs(segment.slope());  // a filter's delay is known to a sample at best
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
    Stretch uncovered{};  ///< where `samples` hold the trace without an artefact on the edge
    Column samples{};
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

  /// The samples of a stretch, as a step at edge `e`.
  [[nodiscard]] Step step_in(std::size_t e, Stretch near, Column samples) const {
    Step step{near.begin, std::move(samples), jump(e), edges_[e].position};
    for (std::size_t i = near.begin; i < near.end; ++i) {
      step.values[i - near.begin] -=
          i < edges_[e].at ? segments_[e - 1].at(i) : segments_[e].at(i) - step.jump;
    }
    add_blur(e - 1, -1, near, step.values);
    add_blur(e + 1, -1, near, step.values);
    return step;
  }

  [[nodiscard]] Step step_at(std::size_t e) const {
    const Edge& edge = edges_[e];
    if (!edge.samples.empty()) {
      return step_in(e, edge.uncovered, edge.samples);
    }
    const Stretch near{edge.at - std::min((edge.at - edges_[e - 1].at + 1) / 2, reach_ / 2),
                       edge.at + std::min((edges_[e + 1].at - edge.at) * 2 / 3 + 1, reach_)};
    return step_in(e, near, samples_near_jump(measurement_, near, jump(e)));
  }

  /// Whether a jump lies under an artefact that could not be taken out.
  [[nodiscard]] bool is_hidden(std::size_t e) const {
    if (jump(e) == 0) {
      return false;
    }
    const Stretch around{edges_[e].at - 1, edges_[e].at + 1};
    const Column samples = samples_near_jump(measurement_, around, jump(e));
    return edges_[e].samples.empty() && std::isnan(samples[0] + samples[1]);
  }

  /// The spikes of one cell are much alike, so another shows what one on an edge hides.
  void uncover_edge(std::size_t e) {
    constexpr std::size_t longest = 1000;  // samples; the search takes their square
    const std::size_t at = edges_[e].at;
    const Stretch gap{std::min(segments_[e - 1].end, at) - 1, std::max(segments_[e].begin, at) + 1};
    const auto artefacts = artefacts_in(measurement_.artefacts, gap);
    if (jump(e) == 0 || artefacts.empty() ||
        artefacts.back().end - artefacts.front().begin + gap.size() > longest) {
      return;
    }
    const Artefact& artefact = *std::ranges::max_element(artefacts, {}, &Artefact::peak);
    const std::size_t pad = std::min(reach_ / 3, longest / 4);
    const Stretch near{
        std::max(std::min(gap.begin, artefact.begin), (edges_[e - 1].at + at) / 2 + pad) - pad,
        std::min(std::max(gap.end, artefact.end) + pad, (at + edges_[e + 1].at + 1) / 2)};
    Column samples = samples_near_jump(measurement_, near, jump(e));
    for (std::size_t i = std::max(near.begin, artefact.begin); i < std::min(near.end, artefact.end);
         ++i) {
      samples[i - near.begin] = measurement_.values[i];
    }
    Step step = step_in(e, near, samples);
    const Column taken = uncover(step, twins_of(artefact, jump(e), measurement_, segments_),
                                 response_, measurement_.noise.sigma);
    if (!taken.empty()) {
      std::ranges::transform(samples, taken, samples.begin(), std::minus<>());
      edges_[e].uncovered = near;
      edges_[e].samples = std::move(samples);
      move(e, step.position);
    }
  }

  /// On the few highest jumps.
  void fit_response(bool anew) {
    std::vector<std::size_t> highest;
    for (std::size_t e = 1; e < segments_.size(); ++e) {
      if (jump(e) != 0 && !is_hidden(e)) {
        highest.push_back(e);
      }
    }
    std::ranges::stable_sort(highest, {}, [&](std::size_t e) { return -std::abs(jump(e)); });
    std::vector<Step> steps;
    double samples = 0;
    for (const std::size_t e : std::span(highest).first(std::min<std::size_t>(highest.size(), 6))) {
      samples += static_cast<double>(steps.emplace_back(step_at(e)).values.size());
    }
    response_ = best_response(steps, anew ? guess_response(steps, reach_) : response_);
    is_known_ = left_by(steps, response_, 8) < 1.6 * samples * square(measurement_.noise.sigma);
  }

  [[nodiscard]] double best_position(std::size_t e) const {
    const Edge& edge = edges_[e];
    if (edge.is_corner) {
      const auto corner = corner_between(segments_[e - 1], segments_[e], measurement_.noise);
      return static_cast<double>(corner.value_or(edge.at)) - 0.5;
    }
    const Step step = step_at(e);
    const auto [position, left] = step.place(response_, 8);
    // A high jump of another shape is better off at the sample that passes half height.
    const double variance = 2 * square(measurement_.noise.sigma) + square(step.jump / 16);
    const bool is_odd =
        edge.samples.empty() && left > static_cast<double>(step.values.size()) * variance;
    return is_odd || is_hidden(e) ? edge.position : position;
  }

  void fit_edges() {
    for (std::size_t e = 1; e < segments_.size(); ++e) {
      move(e, edges_[e].position);  // the edge before may have passed it
      move(e, best_position(e));
    }
  }

  /// The samples that tell the level of a segment. Where no known filter gives its edges, they are
  /// well away from them.
  [[nodiscard]] Stretch settled(std::size_t k) const {
    const Segment& segment = segments_[k];
    const Stretch whole{edges_[k].at, std::max(edges_[k].at, edges_[k + 1].at)};
    const auto length = static_cast<double>(whole.size());
    const double width = response_.width();
    // Corners tell nothing of the filter, but it rounds them too.
    const double rounding =
        segment.sloped ? std::min(length / 6, static_cast<double>(reach_) / 3) : 0;
    const double guard = is_known_ && !segment.sloped
                             ? width / 4
                             : std::max({width, std::min(4 * width, length / 5), rounding}) + 1;
    const auto lead = static_cast<std::size_t>(std::min(guard, 0.4 * length));
    const auto tail =
        static_cast<std::size_t>(std::min({guard, std::max(width + 1, rounding), 0.25 * length}));
    const bool has_transient = (!is_known_ || is_hidden(k) || !edges_[k].samples.empty()) &&
                               segment.begin < whole.begin + whole.size() / 2;
    return {std::max(whole.begin + lead, has_transient ? segment.begin : 0), whole.end - tail};
  }

  void fit_levels() {
    for (std::size_t k = 0; k < segments_.size(); ++k) {
      const Stretch stretch = settled(k);
      Column values = without_skirts(measurement_, stretch);
      for (const std::size_t e : {k - 1, k, k + 1}) {
        add_blur(e, -1, stretch, values);
      }
      mask_faint_spikes(values, measurement_);
      LineFit fit = fit_line(values, {0, values.size()});
      fit.mean_x += static_cast<double>(stretch.begin);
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
