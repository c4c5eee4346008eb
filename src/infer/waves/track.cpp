// Follows waves outwards from the window in which they were found. A segment goes on while the
// waves leave a straight line. Where it ends, each subset of the waves is tried, and the one that
// leaves the samples straight for longest begins the next segment.
#include "infer/waves/track.hpp"

#include <array>
#include <bit>

namespace nwbstim::inference {
namespace {

using Bits = std::uint64_t;
constexpr std::size_t most_bits = 64;  // a set of waves has one bit for each

/// Following ends after so many brief segments in a row. A longer one that fades out is likelier to
/// be the chord of a curve, and counts as this many.
constexpr int most_misses = 16;
constexpr int misses_per_chord = 4;
/// A segment fades out if the samples stay within so many tolerances of its line for this part of
/// its length. At the end of a track a far shorter part is asked for, so that a sharp end is surely
/// one.
constexpr double fading_tolerances = 8;
constexpr std::size_t fading_part = 5;
constexpr std::size_t final_fading_part = 32;
/// A fit is not trusted further ahead than twice the track's length, and so many samples more.
constexpr std::size_t least_room = 64;
/// The waves are fitted again once the track has grown by this part, and their forms after this
/// part. A segment that grows by less than the last part has reached its end.
constexpr std::size_t refit_part = 4;
constexpr std::size_t reform_part = 32;
constexpr std::size_t least_growth_part = 100;
/// A known wave may switch on if it begins within so many samples. Each subset of no more than so
/// many waves is tried.
constexpr std::size_t switching_distance = 4;
constexpr int most_switched = 8;
/// Subsets reach equally far if they have this share of the longest reach, less so many samples.
constexpr double equal_reach_share = 0.75;
constexpr double equal_reach_samples = 2;

bool has_bit(Bits bits, std::size_t w) { return w < most_bits && (bits >> w & 1U) != 0; }

Bits bits_over(const Waves& waves, Stretch stretch) {
  Bits bits = 0;
  for (std::size_t w = 0; w < std::min(waves.size(), most_bits); ++w) {
    bits |= waves[w].support.overlaps(stretch) ? Bits{1} << w : 0;
  }
  return bits;
}

/// Extends a track at one side, segment by segment.
class Follower {
 public:
  Follower(Track& track, const WaveFitter& fitter, bool forward)
      : track_(track),
        fitter_(fitter),
        forward_(forward),
        on_(bits_over(track.waves, last_sample())),
        fitted_span_(track.range().size()) {}

  void run() {
    lengthen();
    confirm(on_);
    // The chords of a curve are straight too. Segments count only once one has ended sharply.
    Waves kept = confirmed_waves();
    std::size_t n_kept = track_.segments.size();
    for (int misses = 0; misses < most_misses && !ahead(1).empty() && !has_rejoined();) {
      const std::size_t most = room();
      add_segment();
      if (outer().size() >= shortest_segment &&
          (!fades() || has_rejoined() || (on_ == 0 && outer().size() == most))) {
        kept = confirmed_waves();
        n_kept = track_.segments.size();
        misses = on_ == 0 ? most_misses : 0;
      } else {
        misses += outer().size() < shortest_segment ? 1 : misses_per_chord;
      }
    }
    track_.waves = std::move(kept);
    while (track_.segments.size() > n_kept ||
           (track_.segments.size() > 1 && bits_over(track_.waves, outer()) == 0)) {
      track_.segments.erase(forward_ ? track_.segments.end() - 1 : track_.segments.begin());
    }
  }

  /// Whether the samples leave the line of the outer segment slowly, as from a chord or a poor fit:
  /// they stay near it for this part of its length.
  [[nodiscard]] bool fades(std::size_t part = fading_part) const {
    const StraightSegment& segment = outer();
    const Waves on = subset(track_.waves, on_);
    const Stretch next = ahead(std::max<std::size_t>(2, segment.size() / part));
    const double level = fitter_.left(on, segment.begin);
    const double slope = slope_in(on, segment);
    for (std::size_t k = 0; k < next.size(); ++k) {
      const std::size_t i = forward_ ? next.begin + k : next.end - 1 - k;
      const double line = level + slope * (time(i) - time(segment.begin));
      if (!(std::abs(fitter_.left(on, i) - line) <= fading_tolerances * fitter_.tolerance(on, i))) {
        return false;
      }
    }
    return !next.empty();
  }

 private:
  /// What some waves make of the samples ahead.
  struct Option {
    Bits on = 0;
    std::size_t reach = 0;
    int merit = 0;
  };

  [[nodiscard]] StraightSegment& outer() const {
    return forward_ ? track_.segments.back() : track_.segments.front();
  }
  [[nodiscard]] std::size_t edge() const { return forward_ ? outer().end : outer().begin; }
  [[nodiscard]] std::size_t room() const { return 2 * track_.range().size() + least_room; }
  [[nodiscard]] double time(std::size_t i) const { return fitter_.clock().time(i); }
  [[nodiscard]] Stretch last_sample() const {
    return forward_ ? Stretch{edge() - 1, edge()} : Stretch{edge(), edge() + 1};
  }
  [[nodiscard]] Stretch ahead(std::size_t n) const {
    return forward_ ? Stretch{edge(), std::min(edge() + n, fitter_.values().size())}
                    : Stretch{edge() - std::min(edge(), n), edge()};
  }
  [[nodiscard]] double slope_in(const Waves& on, Stretch segment) const {
    return (fitter_.left(on, segment.end - 1) - fitter_.left(on, segment.begin)) /
           (time(segment.end - 1) - time(segment.begin));
  }

  /// Whether the track has left the curve, and says what was known.
  [[nodiscard]] bool has_rejoined() const {
    const Neighbourhood& neighbourhood = *track_.neighbourhood;
    return on_ != 0 && on_ == bits_over(neighbourhood.waves, last_sample()) &&
           on_ == bits_over(neighbourhood.waves, ahead(1)) &&
           !neighbourhood.curve.overlaps(ahead(1));
  }

  /// Lengthens the outer segment as far as it is straight. False if that is hardly further.
  bool reach_out() {
    StraightSegment& segment = outer();
    const std::size_t size = segment.size();
    const std::size_t reach = fitter_.reach(
        subset(track_.waves, on_), forward_ ? segment.begin : segment.end, forward_, size + room());
    if (reach > size) {
      static_cast<Stretch&>(segment) = forward_ ? Stretch{segment.begin, segment.begin + reach}
                                                : Stretch{segment.end - reach, segment.end};
      track_.claim(segment, on_);
    }
    return reach > size + size / least_growth_part;
  }

  /// A segment ends early where the fit is off. And a little of a chirp looks like a sine, and more
  /// of an exponential chirp like a linear one.
  void lengthen() {
    for (bool grows = true; grows && on_ != 0 && !has_rejoined();) {
      const std::size_t span = track_.range().size();
      const bool is_stale = span > fitted_span_ + fitted_span_ / refit_part;
      if (!is_stale && (outer().size() < shortest_segment || !fades())) {
        return;
      }
      const StraightSegments segments = track_.all_segments();
      const Misfit misfit = fitter_.fit(track_.waves, segments);
      fitted_span_ = span;
      grows = reach_out();
      if (!grows && span > formed_span_ + formed_span_ / reform_part &&
          (!misfit.is_small() || fades())) {
        fitter_.fit_forms(track_.waves, segments, misfit);
        formed_span_ = span;
        grows = reach_out();
      }
    }
  }

  /// Whether the waves leave no slope in a segment, or that of the segment before.
  [[nodiscard]] bool is_plain(const Waves& on, Stretch segment) const {
    if (segment.size() < 2) {
      return true;
    }
    const double slope = slope_in(on, segment);
    const double uncertainty = slope_uncertainty(on, segment);
    return std::abs(slope) <= uncertainty || slope_.equals({slope, uncertainty});
  }
  [[nodiscard]] double slope_uncertainty(const Waves& on, Stretch segment) const {
    return 2 * fitter_.tolerance(on, segment.begin) / (time(segment.end - 1) - time(segment.begin));
  }

  /// Each set of the waves at hand, the best first: by reach, then by the slope that it leaves, and
  /// then by how little it changes.
  [[nodiscard]] std::vector<Option> options() const {
    Bits at_hand = on_ | bits_over(track_.waves, ahead(switching_distance));
    at_hand = std::popcount(at_hand) > most_switched ? on_ : at_hand;
    std::vector<Option> all;
    for (Bits on = at_hand;
         all.empty() || (all.back().on != 0 && all.size() < std::size_t{1} << most_switched);
         on = (on - 1) & at_hand) {
      all.push_back({on, fitter_.reach(subset(track_.waves, on), edge(), forward_, room())});
    }
    const std::size_t longest = std::ranges::max(all, {}, &Option::reach).reach;
    for (Option& option : all) {
      if (static_cast<double>(option.reach) + equal_reach_samples >=
          equal_reach_share * static_cast<double>(longest)) {
        option.merit = is_plain(subset(track_.waves, option.on), ahead(option.reach)) ? 2 : 1;
      }
    }
    std::ranges::stable_sort(all, {}, [&](const Option& option) {
      return std::pair(-option.merit,
                       std::popcount(at_hand & ~option.on) + std::popcount(on_ & ~option.on));
    });
    return all;
  }

  void add_segment() {
    if (const Waves on = subset(track_.waves, on_); outer().size() >= shortest_segment) {
      slope_ = {slope_in(on, outer()), slope_uncertainty(on, outer())};
    }
    const std::vector<Option> all = options();
    const Option& best = all.front();
    Bits needed = best.on;
    for (const Option& option : all) {
      needed &= option.merit == best.merit ? option.on : needed;
    }
    end_where_confirmed(track_.waves, on_ & ~best.on);
    confirm(best.on & ~on_);
    on_ = best.on;
    const StraightSegment segment{ahead(std::max<std::size_t>(best.reach, 1))};
    track_.segments.insert(forward_ ? track_.segments.end() : track_.segments.begin(), segment);
    track_.claim(segment, on_);
    lengthen();
    confirm(outer().size() > 2 * segment.size() ? on_ : needed);
  }

  void confirm(Bits bits) {
    for (; bits != 0; bits &= bits - 1) {
      confirmed_[static_cast<std::size_t>(std::countr_zero(bits))] = edge();
    }
  }

  /// In a brief segment a wave may look straight. It has ended where it was last needed.
  void end_where_confirmed(Waves& waves, Bits bits) const {
    for (; bits != 0; bits &= bits - 1) {
      const auto w = static_cast<std::size_t>(std::countr_zero(bits));
      std::size_t& end = forward_ ? waves[w].support.end : waves[w].support.begin;
      end = end == edge() ? confirmed_[w] : end;
    }
  }

  [[nodiscard]] Waves confirmed_waves() const {
    Waves waves = track_.waves;
    end_where_confirmed(waves, on_);
    return waves;
  }

  Track& track_;
  const WaveFitter& fitter_;
  bool forward_;
  Bits on_;
  std::array<std::size_t, most_bits> confirmed_{};
  Estimate slope_{};  // of the last segment that was long enough to have one
  std::size_t fitted_span_;
  std::size_t formed_span_ = 0;
};

}  // namespace

StraightSegments Track::all_segments() const {
  const Stretch own = range();
  StraightSegments all;
  for (const StraightSegment& segment : neighbourhood->segments) {
    if (segment.begin < own.begin) {
      all.push_back({{segment.begin, std::min(segment.end, own.begin)}, segment.tolerance_factor});
    }
  }
  all.insert(all.end(), segments.begin(), segments.end());
  for (const StraightSegment& segment : neighbourhood->segments) {
    if (segment.end > own.end) {
      all.push_back({{std::max(segment.begin, own.end), segment.end}, segment.tolerance_factor});
    }
  }
  return all;
}

void Track::claim(Stretch stretch, std::uint64_t on) {
  for (std::size_t w = 0; w < waves.size(); ++w) {
    if (has_bit(on, w)) {
      waves[w].support = waves[w].support.with(stretch);
      waves[w].held = false;
    } else {
      switch_off(waves, w, stretch);
    }
  }
}

Waves subset(const Waves& waves, std::uint64_t bits) {
  Waves chosen;
  for (std::size_t w = 0; w < waves.size(); ++w) {
    if (has_bit(bits, w)) {
      chosen.push_back(waves[w]);
    }
  }
  return chosen;
}

int follow(Track& track, const WaveFitter& fitter) {
  // What one side teaches of the waves may carry the other further.
  for (const bool forward : {true, false, true}) {
    Follower(track, fitter, forward).run();
  }
  return (Follower(track, fitter, true).fades(final_fading_part) ? 0 : 1) +
         (Follower(track, fitter, false).fades(final_fading_part) ? 0 : 1);
}

}  // namespace nwbstim::inference
