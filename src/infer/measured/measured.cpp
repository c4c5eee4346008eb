#include "infer/measured/measured.hpp"

#include "infer/measured/cleaning.hpp"
#include "infer/measured/measured_terms.hpp"
#include "infer/waves/outline.hpp"
#include "infer/waves/search.hpp"

namespace nwbstim::inference {
namespace {

/// Runs of segments that are too many and too brief or too steep to be steps.
std::vector<Stretch> restless_runs(const std::vector<Segment>& segments) {
  std::vector<Stretch> runs;
  for (std::size_t first = 0, end = 0; first < segments.size(); first = end + 1) {
    const auto is_restless_one = [&](std::size_t i) {
      return segments[i].sloped || segments[i].size() < 24 ||
             (i > first && i + 1 < segments.size() && segments[i + 1].sloped &&
              segments[i].size() < 2 * segments[i + 1].size());
    };
    for (end = first; end < segments.size() && is_restless_one(end); ++end) {
    }
    if (end - first >= 5) {
      runs.push_back({segments[first].begin, segments[end - 1].end});
    }
  }
  return runs;
}

/// The pieces with a stretch made a curve. It takes in curves nearby, and scraps of pieces beside
/// it: noise is level or straight for a moment by chance.
std::vector<Piece> with_wide_curve(const std::vector<Piece>& pieces, Stretch curve,
                                   const Clock& clock) {
  constexpr std::size_t scrap = 48;
  const auto take_in = [&](const Piece& piece) {
    const std::size_t reach = piece.curved ? (piece.size() + curve.size()) / 8 : 0;
    const Stretch both = piece.with(curve);
    const bool is_near = piece.begin <= curve.end + reach && curve.begin <= piece.end + reach;
    curve = is_near && (piece.curved || both.size() < curve.size() + scrap) ? both : curve;
  };
  std::ranges::for_each(pieces, take_in);
  std::for_each(pieces.rbegin(), pieces.rend(), take_in);
  return with_curve(pieces, curve, clock);
}

class MeasuredInference {
 public:
  explicit MeasuredInference(const Recording& recording)
      : recording_(recording),
        clock_(recording.clock),
        measurement_(clean_up(recording.values, clock_.interval())),
        segments_(best_segments(measurement_)) {}

  std::optional<Inference> run() {
    if (segments_.empty() || !(measurement_.noise.sigma > 0)) {
      return std::nullopt;
    }
    std::optional<Inference> straight = describe_segments();
    const std::vector<Stretch> runs = restless_runs(segments_);
    if (fits(straight) && (runs.empty() || is_brief(*straight))) {
      return straight;
    }
    if (take_waves(runs)) {
      if (auto waved = describe_segments(); fits(waved) && is_brief(*waved)) {
        return waved;
      }
    }
    auto sampled = with_samples();
    return fits(sampled) || !fits(straight) ? sampled : straight;
  }

 private:
  static bool is_brief(const Inference& result) {
    const auto& components = result.stimulus.components();
    return components.size() <= 16 && std::ranges::none_of(components, [](const Component& c) {
             return c.type().name == "piecewise";
           });
  }

  [[nodiscard]] std::optional<Inference> describe_pieces(std::vector<Piece> pieces) const {
    for (Piece& piece : pieces) {  // what a curve leaves of a slope may be too little to fit
      piece.slope = piece.size() < 3 ? 0 : piece.slope;
    }
    return describe_measured(recording_, pieces, waves_, measurement_.noise.sigma);
  }

  [[nodiscard]] std::vector<Piece> pieces_for(double drift_share) const {
    const double drift = drift_share * measurement_.noise.drift();
    return place_edges(lasting_segments(segments_, measurement_, drift), measurement_, clock_);
  }

  [[nodiscard]] std::optional<Inference> describe_segments() const {
    const std::vector<Piece> pieces = pieces_for(0.8);
    std::optional<Inference> result = describe_pieces(pieces);
    if (fits(result)) {
      return result;
    }
    const std::vector<Piece> finer = pieces_for(0.4);
    return finer.size() > pieces.size() ? describe_pieces(finer) : result;
  }

  bool take_waves(const std::vector<Stretch>& runs) {
    constexpr std::size_t most_runs = 16;
    Column rest = measurement_.values;
    const double tolerance = 4.5 * measurement_.noise.sigma;
    const WaveFitter fitter(rest, clock_, tolerance, 0);
    for (const Stretch& run : std::span(runs).first(std::min(runs.size(), most_runs))) {
      if (!waves_.empty() && waves_.back().support.end > run.begin + run.size() / 2) {
        continue;
      }
      for (const Wave& wave : search_waves(fitter, run)) {
        if (wave.support.size() < samples_in(8e-3, clock_.interval(), 0, 400)) {
          continue;  // a few sines fit any artefact
        }
        wave.add_to(rest, wave.support, -1, clock_);
        waves_.push_back(wave);
      }
    }
    choose_ends(waves_, rest, clock_, tolerance);
    if (!waves_.empty()) {
      measurement_ = clean_up(rest, clock_.interval());
      segments_ = best_segments(measurement_);
    }
    return !waves_.empty() && !segments_.empty();
  }

  /// Keeps as samples the runs of brief pieces, and then each piece in which stimulus is left.
  [[nodiscard]] std::optional<Inference> with_samples() const {
    constexpr int most_rounds = 6;
    std::vector<Piece> pieces = pieces_for(0.9);
    for (const Stretch& run : restless_runs(lasting_segments(segments_, measurement_, 0))) {
      pieces = with_wide_curve(pieces, run, clock_);
    }
    for (const Artefact& artefact : measurement_.artefacts) {
      if (artefact.is_too_long(clock_.interval())) {
        pieces = with_wide_curve(pieces, artefact, clock_);
      }
    }
    for (int round = 0; round < most_rounds; ++round) {
      std::optional<Inference> result = describe_pieces(pieces);
      if (!result || fits(result) || !result->fit.departure) {
        return result;
      }
      pieces = with_wide_curve(pieces, recording_.around(*result->fit.departure, round), clock_);
    }
    return std::nullopt;
  }

  const Recording& recording_;
  const Clock& clock_;
  Measurement measurement_;
  std::vector<Segment> segments_;
  Waves waves_;
};

}  // namespace

std::optional<Inference> infer_measured(const Recording& recording) {
  std::optional<Inference> result = MeasuredInference(recording).run();
  return fits(result) ? result : std::nullopt;
}

}  // namespace nwbstim::inference
