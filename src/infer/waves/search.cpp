// Searches a curve for waves. In one window after another, the strongest sine is added to a fit
// until the window is explained (matching pursuit). Any smooth curve is like a few sines for a
// while, so the waves count only if they can then be followed far beyond the window, or to sharp
// ends.
#include "infer/waves/search.hpp"

#include <utility>

#include "compare/statistics.hpp"
#include "infer/waves/windows.hpp"

namespace nwbstim::inference {
namespace {

/// So many are fitted to one window. More would fit any smooth curve.
constexpr std::size_t most_sines = 6;
constexpr std::size_t most_chirps = 4;
/// A window needs so many samples for each wave, which is twice the numbers of a chirp.
constexpr std::size_t samples_per_wave = 8;
/// A new wave has to leave less than this share of the squares, or else it only fits rounding.
constexpr double most_squares_left = 0.85;
/// Other forms are worth a fit only if a wave is nearly right: if it misses by less than so many
/// tolerances, or has divided the squares by this.
constexpr double nearly_right_misfit = 100;
constexpr double nearly_right_gain = 30;
/// In radians. A wave whose phase advances less, also against another wave, is not told from it.
constexpr double least_advance = 1;
/// A wave that is on for less than this share of a stretch is told from the others by its ends.
constexpr double least_common_share = 0.75;
/// In tolerances. A fainter wave may be a pattern of rounding.
constexpr double faintest_wave = 3;
/// Waves have to explain this part of the curve, or this many samples of it.
constexpr std::size_t least_explained_part = 4;
constexpr std::size_t enough_explained = 64;

/// In radians, how far a wave has to advance to be believed: against a line and against each other
/// wave, and in all. The fewer sharp ends it has, the more it may be a mere likeness of the curve.
struct Evidence {
  double relative_advance;
  double advance;
};
constexpr Evidence without_sharp_end{20, 60};
constexpr Evidence with_one_sharp_end{4, 10};
/// With two sharp ends, three cycles are enough by themselves. If the wave has also grown beyond
/// its window, a cycle and a half is, or less than half a cycle that stands out clearly.
constexpr Evidence within_window{least_advance, 20};
constexpr Evidence beyond_window{least_advance, 10};
constexpr Evidence clearly_beyond_window{2.5, 0};

class Search {
 public:
  Search(const WaveFitter& fitter, std::span<const double> rest, const Neighbourhood& neighbourhood,
         Effort effort, bool is_noisy)
      : fitter_(fitter),
        clock_(fitter.clock()),
        neighbourhood_(neighbourhood),
        effort_(effort),
        is_noisy_(is_noisy),
        segments_(smooth_segments(rest, neighbourhood.curve, fitter.tolerance({}, 0))) {}

  std::optional<Track> run() {
    // Windows that are fitted but lead nowhere are too short, and shorter ones come after them.
    constexpr int most_dead_ends = 8;
    if (segments_.empty()) {
      return std::nullopt;
    }
    const Stretch longest = std::ranges::max(segments_, {}, &Stretch::size);
    for (const Stretch& window : windows_in(neighbourhood_.curve, longest, effort_)) {
      const bool is_quick = effort_ == Effort::quick;
      std::optional<Track> track;
      if (!is_quick || window == longest) {
        track = try_window(window, most_sines, false);
      }
      track = track ? track : try_window(window, is_quick ? 1 : most_chirps, true);
      if (track) {
        fitter_.fit_finally(track->waves, track->all_segments());
      }
      if (track || dead_ends_ >= most_dead_ends) {
        return track;
      }
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] StraightSegments segments_in(Stretch window) const {
    StraightSegments segments;
    for (const StraightSegment& segment : segments_) {
      if (const Stretch part = segment.within(window); part.size() >= shortest_segment) {
        segments.push_back({part});
      }
    }
    return segments;
  }

  /// The sum of squares that some known waves leave of the segments, on a few samples of each.
  [[nodiscard]] double squares_left(const Waves& waves, const StraightSegments& segments) const {
    // This only ranks the sets. So 8 segments do, with some 50 samples each at uneven strides.
    constexpr std::size_t most_segments = 8;
    constexpr std::size_t stride_parts = 160;
    constexpr std::size_t stride_cycle = 7;
    double squares = 0;
    for (std::size_t c = 0; c < segments.size(); c += 1 + segments.size() / most_segments) {
      LineFit line;
      for (std::size_t i = segments[c].begin, k = 0; i < segments[c].end;
           ++k, i += 1 + segments[c].size() * (1 + k * k % stride_cycle) / stride_parts) {
        line.add(clock_.time(i), fitter_.left(waves, i));
      }
      squares += line.squares();
    }
    return std::isfinite(squares) ? squares : formula::forever;
  }

  /// The sets of known waves that are likeliest to go on in these segments.
  [[nodiscard]] std::vector<std::uint64_t> likely_sets(const StraightSegments& segments) const {
    std::vector<std::pair<double, std::uint64_t>> ranked;
    ranked.reserve(std::size_t{1} << neighbourhood_.n_near);
    for (std::uint64_t on = 0; on < std::uint64_t{1} << neighbourhood_.n_near; ++on) {
      ranked.emplace_back(squares_left(subset(neighbourhood_.waves, on), segments), on);
    }
    std::ranges::sort(ranked);
    const std::size_t n_likeliest = effort_ == Effort::quick ? 2 : 3;  // and the empty set
    std::vector<std::uint64_t> sets;
    for (std::size_t k = 0; k < ranked.size(); ++k) {
      if (k < n_likeliest || ranked[k].second == 0) {
        sets.push_back(ranked[k].second);
      }
    }
    return sets;
  }

  /// Whether a wave advances by this angle in a stretch, also against each other wave.
  [[nodiscard]] bool stands_out(const Wave& wave, const Waves& all, Stretch stretch,
                                double angle) const {
    const auto lead = [&](const Wave& other, std::size_t i) {
      const double middle = clock_.time(stretch.begin + stretch.size() / 2);
      const double sense =
          wave.angular_frequency_at(middle) * other.angular_frequency_at(middle) < 0 ? -1 : 1;
      return wave.angle(clock_.time(i)) - sense * other.angle(clock_.time(i));
    };
    return wave.phase_advance(stretch, clock_) > angle &&
           std::ranges::all_of(all, [&](const Wave& other) {
             if (&other == &wave || static_cast<double>(other.support.within(stretch).size()) <
                                        least_common_share * static_cast<double>(stretch.size())) {
               return true;
             }
             const double middle = lead(other, stretch.begin + stretch.size() / 2);
             return std::abs(lead(other, stretch.begin) - middle) +
                        std::abs(lead(other, stretch.end) - middle) >
                    angle;
           });
  }

  /// Adds the strongest sine of what is left, or a chirp, until the segments are explained.
  bool pursue(Track& track, std::size_t most, bool chirps) const {
    const StraightSegments segments = track.all_segments();
    const Stretch window = track.range();
    const std::size_t n_known = track.waves.size();
    Misfit misfit = fitter_.fit(track.waves, segments);  // infinite if there are none to fit
    if (!misfit.is_small() && misfit.worst < nearly_right_misfit) {
      misfit = fitter_.fit_forms(track.waves, segments, misfit);
    }
    while (!misfit.is_small()) {
      const std::size_t n_new = track.waves.size() - n_known;
      if (n_new == most ||
          samples_per_wave * (n_new + 1) + 2 * track.segments.size() > window.size() ||
          (n_new > 0 && !stands_out(track.waves.back(), track.waves, window, least_advance))) {
        return false;
      }
      track.waves.push_back(fitter_.strongest(waves_at(track.waves, window.begin), track.segments));
      misfit = fitter_.fit(track.waves, segments);
      const double before = misfit.before;
      if (chirps && !misfit.is_small()) {
        track.waves.back().form = Form::chirp;
        misfit = fitter_.fit(track.waves, segments);
      }
      if (chirps && !misfit.is_small() && misfit.squares < before / nearly_right_gain) {
        misfit = fitter_.fit_forms(track.waves, segments, misfit);
      }
      if (!(misfit.squares < most_squares_left * before)) {
        return false;
      }
    }
    for (std::size_t w = track.waves.size(); w-- > n_known && track.waves.size() > n_known + 1;) {
      Waves fewer = track.waves;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(w));
      if (fitter_.fit(fewer, segments).is_small()) {
        track.waves = std::move(fewer);
      }
    }
    return true;
  }

  /// Any smooth curve is a sum of slow sines over a short stretch, which are large and nearly
  /// cancel.
  [[nodiscard]] bool is_wave(const Wave& wave, const Waves& all, const Evidence& needed) const {
    if (!stands_out(wave, all, wave.support, needed.relative_advance) ||
        !(wave.phase_advance(wave.support, clock_) > needed.advance)) {
      return false;
    }
    const auto [low, high] =
        std::ranges::minmax(fitter_.values().subspan(wave.support.begin, wave.support.size()));
    return wave.amplitude < 2 * (high - low) &&
           wave.amplitude > faintest_wave * fitter_.tolerance({}, 0);
  }

  std::optional<Track> try_window(Stretch window, std::size_t most, bool chirps) {
    const StraightSegments segments = segments_in(window);
    if (segments.empty() || is_straight(segments)) {
      return std::nullopt;
    }
    bool is_dead_end = false;
    for (const std::uint64_t on : likely_sets(segments)) {
      Track track{&neighbourhood_, neighbourhood_.waves, segments};
      track.claim(track.range(), on);
      const std::size_t n_known = track.waves.size();
      if (pursue(track, most, chirps)) {
        if (leads_far(track, n_known)) {
          return track;
        }
        is_dead_end = true;
      }
    }
    dead_ends_ += is_dead_end ? 1 : 0;
    return std::nullopt;
  }

  [[nodiscard]] bool is_straight(const StraightSegments& segments) const {
    return std::ranges::all_of(segments, [&](const StraightSegment& segment) {
      return fitter_.reach({}, segment.begin, true, segment.size()) == segment.size();
    });
  }

  /// Follows a seed. True if its new waves then are no mere likeness of the curve.
  bool leads_far(Track& track, std::size_t n_known) const {
    const Stretch window = track.range();
    const std::size_t n_new = track.waves.size() - n_known;
    const auto all_new = [&](const auto& holds) {
      return std::ranges::all_of(std::span(track.waves).subspan(n_known, n_new), holds);
    };
    const auto all_are_waves = [&](const Evidence& needed) {
      return all_new([&](const Wave& wave) { return is_wave(wave, track.waves, needed); });
    };
    if (n_new > 1 && !all_new([&](auto& wave) {
          return stands_out(wave, track.waves, window, least_advance);
        })) {
      return false;
    }
    const int sharp_ends = std::max(follow(track, fitter_), is_noisy_ ? 2 : 0);
    const Stretch range = track.range();
    if (range.within(neighbourhood_.curve).size() <
        std::min(neighbourhood_.curve.size() / least_explained_part, enough_explained)) {
      return false;
    }
    const bool has_grown = range.size() >= 2 * window.size() || is_whole(range);
    if (n_new == 0) {
      return has_grown || std::ranges::any_of(waves_at(track.waves, window.begin), [&](auto& wave) {
               return wave.phase_advance(range, clock_) > within_window.advance;
             });
    }
    const auto n_left =
        std::ranges::count_if(track.waves, [](auto& w) { return !w.support.empty(); });
    const bool splits_known = std::cmp_greater(n_left, neighbourhood_.waves.size() + n_new);
    if (sharp_ends == 0 || splits_known) {
      return has_grown && all_are_waves(without_sharp_end);
    }
    if (sharp_ends == 1) {
      return has_grown && all_are_waves(with_one_sharp_end);
    }
    return all_are_waves(has_grown ? beyond_window : within_window) ||
           (has_grown && all_are_waves(clearly_beyond_window));
  }

  /// Whether a range holds nearly all of a long smooth stretch.
  [[nodiscard]] bool is_whole(Stretch range) const {
    const std::size_t longest = std::ranges::max(segments_, {}, &Stretch::size).size();
    return std::ranges::any_of(segments_, [&](const StraightSegment& segment) {
      constexpr std::size_t missing_part = 8;  // of the stretch, as an edge may hide it
      constexpr std::size_t long_part = 4;     // of the longest
      return missing_part * (segment.size() - segment.within(range).size()) <= segment.size() &&
             long_part * segment.size() > longest;
    });
  }

  const WaveFitter& fitter_;
  const Clock& clock_;
  const Neighbourhood& neighbourhood_;
  Effort effort_;
  bool is_noisy_;
  StraightSegments segments_;
  int dead_ends_ = 0;
};

}  // namespace

std::optional<Track> search_waves(const WaveFitter& fitter, std::span<const double> rest,
                                  const Neighbourhood& neighbourhood, Effort effort) {
  return Search(fitter, rest, neighbourhood, effort, false).run();
}

Waves search_waves(const WaveFitter& fitter, Stretch curve) {
  const Neighbourhood neighbourhood{curve};
  for (const Effort effort : {Effort::quick, Effort::thorough}) {
    if (auto track = Search(fitter, fitter.values(), neighbourhood, effort, true).run()) {
      return std::move(track->waves);
    }
  }
  return {};
}

}  // namespace nwbstim::inference
