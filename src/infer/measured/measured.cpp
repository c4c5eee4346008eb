// Inference on a measured trace: candidates are made from its segments, its waves and its samples,
// and the cheapest one that passes the comparison is the result.
#include "infer/measured/measured.hpp"

#include "infer/waves/decomposition.hpp"
#include "infer/waves/search.hpp"

namespace nwbstim::inference {
namespace {

/// So many ramps or brief plateaus in a row may be a curve.
constexpr std::size_t fewest_curve_segments = 5;
/// A plateau is brief if it lasts less than this many samples plus this many rise times.
constexpr double brief_samples = 4;
constexpr double brief_rises = 5;
/// In seconds. Injected noise stays level for no longer than this by chance.
constexpr double longest_chance_plateau = 30e-3;
/// Waves are looked for in so many curves at most.
constexpr std::size_t most_wave_searches = 16;
/// In standard deviations of the noise, how far a sample may be from a wave.
constexpr double wave_tolerance = 4.5;
/// Where a description fails, the samples are copied. This is done so many times at most.
constexpr int most_repairs = 6;

/// Runs of segments that may follow a curve. A plateau between two ramps may be a crest of it.
std::vector<Stretch> curves_in(const Segments& segments, double longest_plateau) {
  const auto is_curved = [&](std::size_t k) {
    const auto is_short_beside = [&](std::size_t other) {
      return other < segments.size() && segments[other].sloped &&
             segments[k].size() < 2 * segments[other].size();
    };
    return segments[k].sloped || (is_short_beside(k - 1) && is_short_beside(k + 1)) ||
           static_cast<double>(segments[k].size()) < longest_plateau;
  };
  std::vector<Stretch> curves;
  for (std::size_t first = 0, end = 0; first < segments.size(); first = end + 1) {
    for (end = first; end < segments.size() && is_curved(end); ++end) {
    }
    if (end - first >= fewest_curve_segments) {
      curves.push_back(segments[first].with(segments[end - 1]));
    }
  }
  return curves;
}

/// The peaks of injected noise look like spikes. So a curve takes in the artefacts right beside it.
Stretch with_artefacts(Stretch curve, const Measurement& trace) {
  const auto take_in = [&](const Artefact& artefact) {
    const bool adjoins =
        curve.distance(artefact) <= 2 * samples_in(longest_spike, trace.noise.interval);
    curve = adjoins ? curve.with(artefact) : curve;
  };
  std::ranges::for_each(trace.artefacts, take_in);
  std::for_each(trace.artefacts.rbegin(), trace.artefacts.rend(), take_in);
  return curve;
}

/// Finds the sines and chirps in the curves, and takes them out of the values.
Waves take_waves(Column& values, std::span<const Stretch> curves, const Measurement& trace,
                 const Clock& clock) {
  const double tolerance =
      std::hypot(wave_tolerance * trace.noise.sigma(), trace.thresholds().floor());
  const WaveFitter fitter(values, clock, tolerance, 0);
  Waves waves;
  for (const Stretch& curve : curves.first(std::min(curves.size(), most_wave_searches))) {
    if (!waves.empty() && waves.back().support.end > curve.begin + curve.size() / 2) {
      continue;
    }
    for (const Wave& wave : search_waves(fitter, curve)) {
      if (wave.support.size() > 2 * samples_in(longest_spike, clock.interval())) {
        wave.add_to(values, wave.support, -1, clock);
        waves.push_back(wave);
      }
    }
  }
  choose_ends(waves, values, clock, tolerance);
  return waves;
}

}  // namespace

/// Keeps the cheapest candidate that has passed the comparison. Without testing, all of them pass.
class MeasuredSearch::Selection {
 public:
  Selection(const MeasuredSearch& search, Testing testing) : search_(search), testing_(testing) {}

  /// Tests the candidates that are cheaper than the best so far, the cheapest first. If none
  /// passes, this returns where the last one failed.
  std::optional<Fit::Departure> enter(std::vector<Candidate> candidates) {
    std::ranges::stable_sort(candidates, {},
                             [](const Candidate& c) { return cost_rank(c.cost()); });
    std::optional<Fit::Departure> departure;
    for (const Candidate& candidate : candidates) {
      auto result = candidate.cost() < cost_ ? describe(candidate) : std::nullopt;
      if (result && result->fit.verdict != Verdict::mismatch) {
        cost_ = candidate.cost();
        best_ = std::move(result);
        return std::nullopt;
      }
      departure = result ? result->fit.departure : departure;
    }
    return departure;
  }

  [[nodiscard]] const std::optional<Inference>& best() const { return best_; }
  [[nodiscard]] double cost() const { return cost_; }

 private:
  [[nodiscard]] std::optional<Inference> describe(const Candidate& candidate) const {
    const Recording& recording = search_.recording_;
    return testing_ == Testing::on
               ? recording.compare_with(candidate.terms, candidate.pieces, &search_.trace_)
               : recording.describe(candidate.terms, candidate.pieces);
  }

  const MeasuredSearch& search_;
  Testing testing_;
  std::optional<Inference> best_;
  double cost_ = formula::forever;
};

const std::vector<Candidate>& MeasuredSearch::candidates_with_waves(double longest_plateau) {
  if (with_waves_) {
    return *with_waves_;
  }
  const Clock& clock = recording_.clock;
  Column rest = trace_.values;
  const Waves waves = take_waves(rest, curves_in(segments_, longest_plateau), trace_, clock);
  if (waves.empty()) {
    return with_waves_.emplace();
  }
  Measurement under = measure(rest, clock.interval());
  under.span = trace_.span;
  return with_waves_.emplace(
      candidates_for(to_pieces(find_segments(under), under, clock), waves, under, clock));
}

std::optional<Inference> MeasuredSearch::search(Testing testing) {
  const Clock& clock = recording_.clock;
  const double brief = brief_samples + brief_rises * trace_.rise;
  std::vector<Piece> pieces = to_pieces(segments_, trace_, clock);
  Selection selection(*this, testing);
  std::optional<Fit::Departure> departure =
      selection.enter(candidates_for(pieces, {}, trace_, clock));

  // Few ramps are no wave. A few plateaus may be one, if its crests were taken for them.
  const bool is_straight =
      selection.cost() < fewest_curve_segments &&
      2 * std::ranges::count(segments_, true, &Segment::sloped) > std::ssize(segments_);
  if (!is_straight) {
    selection.enter(candidates_with_waves(brief));
  }
  const std::vector<Stretch> curves =
      curves_in(segments_, std::max(brief, longest_chance_plateau / clock.interval()));
  if (!curves.empty() && selection.cost() > measured_costs.copied_stretch) {
    for (const Stretch& curve : curves) {
      pieces = with_curve(pieces, with_artefacts(curve, trace_), clock);
    }
    departure = selection.enter(candidates_for(pieces, {}, trace_, clock));
  }
  for (int repair = 0; repair < most_repairs && departure && !selection.best(); ++repair) {
    pieces = with_curve(pieces, recording_.around(*departure, repair), clock);
    departure = selection.enter(candidates_for(pieces, {}, trace_, clock));
  }
  return selection.best();
}

}  // namespace nwbstim::inference
