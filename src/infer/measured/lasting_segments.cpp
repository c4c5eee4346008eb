// Tells the segments that are stimulus from those that are only settling, wakes or drift.
#include "infer/measured/segments.hpp"

namespace nwbstim::inference {
namespace {

class Simplifier {
 public:
  Simplifier(const Measurement& measurement, double drift)
      : measurement_(measurement), drift_(drift), penalty_(segment_penalty(measurement)) {}

  /// Drops transients, each judged between its neighbours that are left.
  [[nodiscard]] std::vector<Segment> without_transients(
      const std::vector<Segment>& segments) const {
    std::vector<Segment> kept;
    for (std::size_t i = 0; i < segments.size(); ++i) {
      // A transient may take several segments, so look back from each to one that lasts.
      for (std::size_t n = std::min<std::size_t>(std::max<std::size_t>(kept.size(), 1) - 1, 8);
           n > 0; --n) {
        if (are_transient(kept[kept.size() - n - 1], std::span(kept).last(n), segments[i])) {
          kept.resize(kept.size() - n);
          break;
        }
      }
      kept.push_back(segments[i]);
    }
    return kept;
  }

  /// Makes one level of each run of brief segments that is one pulse.
  [[nodiscard]] std::vector<Segment> with_brief_pulses(const std::vector<Segment>& segments) const {
    const std::size_t settling = settling_samples(measurement_.interval);
    std::vector<Segment> kept;
    std::size_t lasting = 0;  // how many of them end with the last that is not brief
    for (const Segment& segment : segments) {
      if (segment.size() >= (segment.sloped ? settling / 2 : settling / 3)) {
        const bool is_brief = lasting > 0 && lasting < kept.size() &&
                              segment.begin - kept[lasting - 1].end < 3 * settling / 2;
        if (const auto top = is_brief ? top_between(kept[lasting - 1], segment) : std::nullopt) {
          kept.resize(lasting);
          kept.push_back(*top);
        }
        lasting = kept.size() + 1;
      }
      kept.push_back(segment);
    }
    return kept;
  }

  [[nodiscard]] std::vector<Segment> joined(const std::vector<Segment>& segments) const {
    std::vector<Segment> kept;
    for (const Segment& segment : segments) {
      kept.push_back(segment);
      while (kept.size() > 1) {
        const auto both = join(kept[kept.size() - 2], kept.back());
        if (!both) {
          break;
        }
        kept.pop_back();
        kept.back() = *both;
      }
    }
    for (std::size_t k = 0; k < kept.size(); ++k) {
      // What is left of the edge before tilts a short level.
      Segment& segment = kept[k];
      const auto length = static_cast<double>(segment.size());
      const double jump =
          k == 0 ? 0 : std::abs(segment.at(segment.begin) - kept[k - 1].at(kept[k - 1].end));
      segment.sloped = segment.sloped && !stands_for({segment, segment.fit, false}, segment) &&
                       std::abs(segment.slope()) * length >
                           jump * std::min(0.25, unsettled(length / 4, measurement_.interval));
    }
    return kept;
  }

 private:
  [[nodiscard]] bool stands_for(const Segment& simple, const Segment& part) const {
    // The level before a gentle ramp stays near the ramp's line for long.
    const Noise& noise = measurement_.noise;
    const double drift = simple.sloped && !part.sloped
                             ? std::min(drift_, noise.sigma / 8 + 4 * noise.wander)
                             : drift_;
    const auto is_close = [&](std::size_t i) {
      return std::abs(simple.at(i) - part.at(i)) <= drift + part.error_at(i, noise);
    };
    return is_close(part.begin) && is_close(part.end - 1);
  }

  [[nodiscard]] std::optional<Segment> join(const Segment& a, const Segment& b) const {
    Segment both{{a.begin, b.end}, a.fit};
    both.fit.add(b.fit);
    if (jumps_sharply(a, b)) {
      return std::nullopt;
    }
    for (const bool sloped : {false, true}) {
      both.sloped = sloped;
      const bool gains_little = both.squares() - a.squares() - b.squares() < penalty_;
      if ((!sloped || a.sloped || b.sloped) &&
          (gains_little || (stands_for(both, a) && stands_for(both, b)))) {
        return both;
      }
    }
    return std::nullopt;
  }

  /// The artefact that ends last before a sample, if that is recent enough to matter.
  [[nodiscard]] double wake_at(std::size_t i) const {
    const auto& artefacts = measurement_.artefacts;
    auto next = std::ranges::partition_point(artefacts, [&](auto& a) { return a.begin <= i + 4; });
    double most = 0;
    for (int back = 0; back < 3 && next != artefacts.begin(); ++back) {
      --next;
      const double delay = static_cast<double>(i - std::min(i, next->end)) * measurement_.interval;
      most = delay < Artefact::longest_wake ? std::max(most, next->wake(delay)) : most;
    }
    return most;
  }

  [[nodiscard]] bool are_transient(const Segment& before, std::span<const Segment> between,
                                   const Segment& after) const {
    const double interval = measurement_.interval;
    const auto length = static_cast<double>(after.begin - before.end);
    if (length > std::max(static_cast<double>(settling_samples(interval)),
                          Artefact::longest_wake / interval)) {
      return false;
    }
    const std::size_t edge = half_height(before, after, measurement_);
    const double jump = std::abs(after.at(edge) - before.at(edge));
    const double bend = std::abs(after.slope() - before.slope());
    // A slope is no level to settle from, unless it lasts longer than an edge does.
    if ((before.sloped && before.size() < 40) || (after.sloped && after.size() < 40)) {
      return false;
    }
    const auto is_excused = [&](Stretch part) {
      double n = 0;
      double off = 0;
      double excused = 0;
      for (std::size_t i = part.begin; i < part.end; ++i) {
        const double since = static_cast<double>(i) - static_cast<double>(edge);
        if (!std::isnan(measurement_.clean[i])) {
          off += measurement_.clean[i] - (i < edge ? before : after).at(i);
          excused += (jump + 8 * bend) * unsettled(since, interval) + wake_at(i) + drift_ / 2;
          ++n;
        }
      }
      return n == 0 || std::abs(off) <= excused + 2.5 * n * measurement_.noise.error(n);
    };
    return std::ranges::all_of(between, [&](const Segment& segment) {
      const bool is_blip =
          segment.size() < 16 && static_cast<double>(segment.size()) * interval < 1e-3 &&
          length < 32 &&
          std::abs(segment.fit.mean_y - after.at(segment.begin)) < 5.5 * measurement_.noise.sigma;
      if (is_blip) {
        return true;
      }
      const std::size_t third = segment.size() / 3;
      return segment.size() <=
                 std::max<std::size_t>(100, 2 * std::min(before.size(), after.size())) &&
             is_excused({segment.begin, segment.begin + third}) &&
             is_excused({segment.begin + third, segment.end - third}) &&
             is_excused({segment.end - third, segment.end});
    });
  }

  /// Drift makes no sharp jumps, so one that is beyond doubt is a step however small.
  [[nodiscard]] bool jumps_sharply(const Segment& a, const Segment& b) const {
    const Noise& noise = measurement_.noise;
    const std::size_t n = std::min({a.size(), b.size(), std::size_t{400}});
    const LineFit before = fit_line(measurement_.clean, {a.end - n, a.end});
    const LineFit after = fit_line(measurement_.clean, {b.begin, b.begin + n});
    const double jump = std::abs(after.mean_y - before.mean_y);
    // A short trace may hide as much wander as the noise in a sixteenth of it.
    const double hidden = noise.error(static_cast<double>(measurement_.values.size()) / 16);
    return !a.sloped && !b.sloped && n >= 300 && b.begin == a.end &&
           jump > noise.sigma / 2 +
                      4 * (noise.wander + hidden + noise.error(std::min(before.n, after.n)));
  }

  /// A filter leaves a brief pulse no flat top. This is the level of its highest samples, if the
  /// stretch between two segments holds one such pulse and nothing else.
  [[nodiscard]] std::optional<Segment> top_between(const Segment& before,
                                                   const Segment& after) const {
    const Column& values = measurement_.clean;
    const double low = std::min(before.at(before.end), after.at(after.begin));
    const double high = std::max(before.at(before.end), after.at(after.begin));
    Column beyond;
    for (std::size_t i = before.end; i < after.begin; ++i) {
      beyond.push_back(std::isnan(values[i]) ? 0 : values[i] - std::clamp(values[i], low, high));
    }
    Column sorted = beyond;
    const double up = quantile(sorted, 0.85);
    const double down = quantile(sorted, 0.15);
    const double height = up > -down ? up : down;
    const auto is_high = [&](double value) { return value / height > 0.8; };
    const auto first = std::ranges::find_if(beyond, is_high) - beyond.begin();
    const auto end = beyond.rend() - std::find_if(beyond.rbegin(), beyond.rend(), is_high);
    if (std::abs(height) < 4 * measurement_.noise.sigma ||
        std::min(up, -down) > 0.3 * std::abs(height) || end < first + 8) {
      return std::nullopt;
    }
    const Stretch top{before.end + static_cast<std::size_t>(first),
                      before.end + static_cast<std::size_t>(end)};
    const Segment level{top, fit_line(values, top)};
    const bool is_even = level.fit.yy < level.fit.n * (square(0.13 * height) +
                                                       1.5 * square(measurement_.noise.sigma));
    const Segment rise{{before.end, top.begin}};
    const Segment fall{{top.end, after.begin}};
    return is_even && !are_transient(before, {&level, 1}, after) &&
                   are_transient(before, {&rise, 1}, level) &&
                   are_transient(level, {&fall, 1}, after)
               ? std::optional(level)
               : std::nullopt;
  }

  const Measurement& measurement_;
  double drift_;
  double penalty_;
};

}  // namespace

std::vector<Segment> lasting_segments(std::vector<Segment> segments, const Measurement& measurement,
                                      double drift) {
  const Simplifier simplifier(measurement, drift);
  for (int round = 0; round < 4; ++round) {
    const std::size_t before = segments.size();
    segments =
        simplifier.joined(simplifier.without_transients(simplifier.with_brief_pulses(segments)));
    if (segments.size() == before) {
      break;
    }
  }
  return segments;
}

}  // namespace nwbstim::inference
