#include "infer/waves/search.hpp"

#include <utility>

#include "compare/statistics.hpp"
#include "infer/waves/windows.hpp"

namespace nwbstim::inference {
namespace {

constexpr std::size_t most_sines = 6;
constexpr std::size_t most_chirps = 4;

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
        const StraightSegments segments = track->all_segments();
        fitter_.fit_forms(track->waves, segments, fitter_.fit(track->waves, segments));
        fitter_.fit(track->waves, segments, 16);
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
      if (const Stretch part = segment.within(window); part.size() >= 6) {
        segments.push_back({part});
      }
    }
    return segments;
  }

  /// The sum of squares that some known waves leave of the segments, on a few samples of each.
  [[nodiscard]] double squares_left(const Waves& waves, const StraightSegments& segments) const {
    double squares = 0;
    for (std::size_t c = 0; c < segments.size(); c += 1 + segments.size() / 8) {
      LineFit line;
      for (std::size_t i = segments[c].begin, k = 0; i < segments[c].end;
           ++k, i += 1 + segments[c].size() * (1 + k * k % 7) / 160) {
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
    std::vector<std::uint64_t> sets;
    for (std::size_t k = 0; k < ranked.size(); ++k) {
      if (k < (effort_ == Effort::quick ? 2 : 3) || ranked[k].second == 0) {
        sets.push_back(ranked[k].second);
      }
    }
    return sets;
  }

  /// Whether a wave turns by this angle in a stretch, also against each other wave.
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
             if (&other == &wave || other.support.within(stretch).size() * 4 < stretch.size() * 3) {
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
    if (!misfit.is_small() && misfit.worst < 100) {
      misfit = fitter_.fit_forms(track.waves, segments, misfit);
    }
    while (!misfit.is_small()) {
      const std::size_t n_new = track.waves.size() - n_known;
      if (n_new == most || 8 * (n_new + 1) + 2 * track.segments.size() > window.size() ||
          (n_new > 0 && !stands_out(track.waves.back(), track.waves, window, 1))) {
        return false;
      }
      track.waves.push_back(fitter_.strongest(waves_at(track.waves, window.begin), track.segments));
      misfit = fitter_.fit(track.waves, segments);
      const double before = misfit.before;
      if (chirps && !misfit.is_small()) {
        track.waves.back().form = Form::chirp;
        misfit = fitter_.fit(track.waves, segments);
      }
      if (chirps && !misfit.is_small() && misfit.squares < before / 30) {
        misfit = fitter_.fit_forms(track.waves, segments, misfit);
      }
      if (!(misfit.squares < 0.85 * before)) {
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

  /// Any smooth curve is a sum of slow sines over a short stretch.
  [[nodiscard]] bool is_wave(const Wave& wave, const Waves& all, double angle) const {
    if (!stands_out(wave, all, wave.support, angle)) {
      return false;
    }
    const auto [low, high] =
        std::ranges::minmax(fitter_.values().subspan(wave.support.begin, wave.support.size()));
    return wave.amplitude < 2 * (high - low) && wave.amplitude > 3 * fitter_.tolerance({}, 0);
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
    const auto all_are_waves = [&](double angle, double least_turn) {
      return all_new([&](const Wave& wave) {
        return is_wave(wave, track.waves, angle) &&
               wave.phase_advance(wave.support, clock_) > least_turn;
      });
    };
    if (n_new > 1 &&
        !all_new([&](auto& wave) { return stands_out(wave, track.waves, window, 1); })) {
      return false;
    }
    const int sharp_ends = std::max(follow(track, fitter_), is_noisy_ ? 2 : 0);
    const Stretch range = track.range();
    if (range.within(neighbourhood_.curve).size() <
        std::min<std::size_t>(neighbourhood_.curve.size() / 4, 64)) {
      return false;
    }
    const bool has_grown = range.size() >= 2 * window.size() || is_whole(range);
    if (n_new == 0) {
      return has_grown || std::ranges::any_of(waves_at(track.waves, window.begin), [&](auto& wave) {
               return wave.phase_advance(range, clock_) > 20;
             });
    }
    const auto n_left =
        std::ranges::count_if(track.waves, [](auto& w) { return !w.support.empty(); });
    const bool splits_known = std::cmp_greater(n_left, neighbourhood_.waves.size() + n_new);
    if (sharp_ends == 0 || splits_known) {
      return has_grown && all_are_waves(20, 60);
    }
    if (sharp_ends == 1) {
      return has_grown && all_are_waves(4, 10);
    }
    return all_are_waves(1, has_grown ? 10 : 20) || (has_grown && all_are_waves(2.5, 0));
  }

  /// Whether a range holds nearly all of a long smooth stretch.
  [[nodiscard]] bool is_whole(Stretch range) const {
    const std::size_t longest = std::ranges::max(segments_, {}, &Stretch::size).size();
    return std::ranges::any_of(segments_, [&](const StraightSegment& segment) {
      return 8 * segment.within(range).size() >= 7 * segment.size() && 4 * segment.size() > longest;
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
