// From the staircase of a measured trace to its plateaus and ramps. The stairs of a slope become a
// line, those on an edge are dropped, and neighbours are joined while the residual passes the test.
#include "infer/measured/segments.hpp"

#include "compare/residual_test.hpp"
#include "infer/measured/edges.hpp"

namespace nwbstim::inference {
namespace {

/// In rise times. A briefer segment that lies between its neighbours' levels is part of an edge.
constexpr double longest_edge_part = 2;
/// In samples. Testing a segment of this length takes some milliseconds.
constexpr std::size_t long_segment = 1 << 16;
/// A long segment is joined only to one that has at least this part of its length.
constexpr std::size_t most_imbalance = 4;

Segments without_edge_parts(const Segments& segments, const Measurement& trace) {
  Segments kept{segments.front()};
  for (std::size_t k = 1; k < segments.size(); ++k) {
    const Segment& here = segments[k];
    if (k + 1 < segments.size() &&
        static_cast<double>(here.size()) <= longest_edge_part * trace.rise &&
        (here.fit.mean_y - segments[k - 1].fit.mean_y) *
                (segments[k + 1].fit.mean_y - here.fit.mean_y) >
            0) {
      continue;
    }
    const std::size_t boundary =
        best_boundary(trace.values, kept.back(), here, {kept.back().end, here.begin});
    kept.back().end = boundary;
    kept.push_back(here);
    kept.back().begin = boundary;
  }
  return kept;
}

void refit(Segments& segments, const Measurement& trace) {
  for (std::size_t k = 0; k < segments.size(); ++k) {
    fit_settled(segments[k], k == 0 ? 0 : jump_between(segments[k - 1], segments[k]), trace);
  }
}

/// Replaces segments by simpler ones wherever the test of the residual lets it.
class Simplifier {
 public:
  explicit Simplifier(const Measurement& trace) : trace_(trace), thresholds_(trace.thresholds()) {}

  /// Each join tests all samples of both parts. With `balanced`, a long segment waits until its
  /// neighbour has grown, which keeps the time in proportion to the length of the trace.
  Segments run(const Segments& segments, bool balanced) {
    for (std::size_t k = 0; k < segments.size(); ++k) {
      Segment last = segments[k];
      const Segment* next = k + 1 < segments.size() ? &segments[k + 1] : nullptr;
      while (!done_.empty() &&
             !(balanced && done_.back().size() > long_segment + most_imbalance * last.size())) {
        const Segment before = done_.back();
        done_.pop_back();
        const Stretch both = before.with(last);
        std::optional<Segment> joined = fitted(both, false, next);
        joined = joined || !(before.sloped || last.sloped) ? joined : fitted(both, true, next);
        if (!joined) {
          done_.push_back(before);
          break;
        }
        last = *joined;
      }
      done_.push_back(last.sloped ? fitted(last, false, next).value_or(last) : last);
    }
    return std::move(done_);
  }

 private:
  /// The plateau or ramp over a stretch that follows those that are done, if it passes the test.
  std::optional<Segment> fitted(Stretch stretch, bool sloped, const Segment* next) const {
    Segment segment{stretch, sloped};
    const double from = done_.empty() ? 0 : done_.back().at(stretch.begin);
    fit_settled(segment,
                done_.empty() ? 0 : trace_.values[stretch.begin + stretch.size() / 2] - from,
                trace_);
    // One more sample on each side gives the description its two edges.
    Column described{done_.empty() ? segment.at(stretch.begin) : from};
    Column residual{0};
    for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
      described.push_back(segment.at(i));
      residual.push_back(trace_.values[i] - described.back());
    }
    described.push_back(next != nullptr ? next->at(stretch.end) : described.back());
    residual.push_back(0);
    Settling settling(described, trace_.rise);
    allow_for_spikes(std::span(settling.edge).subspan(1), std::span(residual).subspan(1),
                     stretch.begin, trace_.artefacts, trace_.noise.interval);
    if (first_failure(residual, settling, thresholds_)) {
      return std::nullopt;
    }
    return segment;
  }

  const Measurement& trace_;
  Thresholds thresholds_;
  Segments done_;
};

}  // namespace

Segments find_segments(const Measurement& trace) {
  const Thresholds thresholds = trace.thresholds();
  Segments segments = join_ramps(trace.values, fit_staircase(trace.values, thresholds), thresholds);
  segments = without_edge_parts(segments, trace);
  // A join gives better lines, which move the boundaries, which may allow another join.
  constexpr int most_rounds = 4;
  for (int round = 0; round < most_rounds; ++round) {
    const std::size_t before = segments.size();
    refit(segments, trace);
    move_boundaries(segments, trace);
    segments = Simplifier(trace).run(segments, round == 0);
    if (segments.size() == before && round > 0) {
      break;
    }
  }
  centre_edges(segments, trace);
  refit(segments, trace);
  return segments;
}

}  // namespace nwbstim::inference
