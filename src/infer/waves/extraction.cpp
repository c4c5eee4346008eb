#include "infer/waves/extraction.hpp"

#include <array>
#include <set>

#include "compare/statistics.hpp"
#include "infer/waves/search.hpp"

namespace nwbstim::inference {
namespace {

/// Which curves are still worth a search.
class SearchBudget {
 public:
  explicit SearchBudget(int failures) : left_(failures) {}

  /// Each is searched once. After many failures, only one that is far longer is worth the time.
  bool allows(const Neighbourhood& neighbourhood) {
    return (left_ > 0 || neighbourhood.curve.size() > 2 * longest_) &&
           tried_.insert({neighbourhood.curve.begin, neighbourhood.curve.end, neighbourhood.n_near})
               .second;
  }
  void note_failure(const Neighbourhood& neighbourhood) {
    --left_;
    longest_ = std::max(longest_, neighbourhood.curve.size());
  }

 private:
  int left_;
  std::set<std::array<std::size_t, 3>> tried_;
  std::size_t longest_ = 0;
};

/// Works in rounds. Each searches all curves, and then cuts anew what the waves leave.
class WaveExtractor {
 public:
  WaveExtractor(std::span<const double> values, const Clock& clock, const Tolerance& tolerance,
                double jitter)
      : values_(values),
        rest_(values.begin(), values.end()),
        clock_(clock),
        tolerance_(tolerance),
        margin_(tolerance.floor + 1.6 * tolerance.stored(std::ranges::max(
                                            values, {}, [](double v) { return std::abs(v); }))),
        fitter_(values, clock, margin_, jitter),
        decomposition_{.jitters = jitter > 0,
                       .slack = margin_ / 2 - 0.14 * tolerance.precision.step} {}

  Decomposition peel(std::vector<Piece> pieces, Effort effort) {
    // Waves from a float32 clock fit a perfect one only in scraps, which are not worth collecting.
    const int most_rounds = decomposition_.jitters || effort == Effort::thorough ? 32 : 8;
    decomposition_.pieces = std::move(pieces);
    for (int round = 0; round < most_rounds && (search(Effort::quick) || search(effort)); ++round) {
      cut_anew();
    }
    if (join_parts()) {
      cut_anew();
    }
    if (std::erase_if(decomposition_.waves, [&](const Wave& wave) { return is_fragment(wave); }) >
        0) {
      cut_anew();
    }
    return std::move(decomposition_);
  }

 private:
  void cut_anew() {
    std::erase_if(decomposition_.waves, [&](const Wave& wave) {
      return wave.support.empty() || wave.amplitude < margin_ / 4;
    });
    rest_ = decomposition_.rest_of(values_, clock_);
    decomposition_.cut(rest_, clock_, tolerance_);
  }

  /// A rig's clock leaves an error that no formula takes out.
  void note_error(const Track& track) {
    for (const StraightSegment& segment : track.segments) {
      const Waves on = waves_at(track.waves, segment.begin + segment.size() / 2);
      Column times;
      Column rest;
      for (std::size_t i = segment.begin; i < segment.end; ++i) {
        times.push_back(clock_.time(i));
        rest.push_back(fitter_.left(on, i));
      }
      detrend(times, rest);
      for (std::size_t i = segment.begin; i < segment.end; ++i) {
        const double error = std::min(std::abs(rest[i - segment.begin]), fitter_.tolerance(on, i));
        decomposition_.slack = std::max(decomposition_.slack, 1.25 * error);
      }
    }
  }

  void adopt(const Track& track, const std::vector<std::size_t>& known) {
    for (const std::size_t w : known) {
      decomposition_.waves[w].support = {};
    }
    for (std::size_t w = 0; w < decomposition_.waves.size(); ++w) {
      switch_off(decomposition_.waves, w, track.range());
    }
    decomposition_.waves.insert(decomposition_.waves.end(), track.waves.begin(), track.waves.end());
    if (decomposition_.jitters) {
      note_error(track);
    }
  }

  /// Tries each curve that has not changed meanwhile, once. False if none gave a wave.
  bool search(Effort effort) {
    SearchBudget& budget = effort == Effort::quick ? quick_ : thorough_;
    std::vector<Stretch> changed;
    for (const Stretch& curve : curves_of(decomposition_.pieces)) {
      const auto is_stale = [&](Stretch stretch) {
        return std::ranges::any_of(changed, [&](Stretch other) { return other.overlaps(stretch); });
      };
      std::vector<std::size_t> known = neighbours(decomposition_.waves, curve);
      const auto support = [&](std::size_t w) { return decomposition_.waves[w].support; };
      if (is_stale(curve) || std::ranges::any_of(known, [&](std::size_t w) {
            return is_near(support(w), curve) && is_stale(support(w));
          })) {
        continue;
      }
      std::erase_if(known, [&](std::size_t w) { return is_stale(support(w)); });
      const Neighbourhood neighbourhood = neighbourhood_of(curve, decomposition_, known);
      if (!budget.allows(neighbourhood)) {
        continue;
      }
      if (const auto track = search_waves(fitter_, rest_, neighbourhood, effort)) {
        adopt(*track, known);
        changed.push_back(track->range());
      } else {
        budget.note_failure(neighbourhood);
      }
    }
    return !changed.empty();
  }

  /// Makes one wave of two, if the first goes on as the second.
  bool join(std::size_t first, std::size_t second) {
    const Wave a = decomposition_.waves[first];
    const Wave b = decomposition_.waves[second];
    const auto agree = [&](std::size_t i) {
      return std::abs(a.at(clock_.time(i)) - b.at(clock_.time(i))) < a.amplitude / 20;
    };
    if (a.support.begin >= b.support.begin || a.support.empty() ||
        a.support.distance(b.support) > 16 || a.support.within(b.support).size() > 16 ||
        !agree(b.support.begin) || !agree(b.support.begin + b.support.size() / 7)) {
      return false;
    }
    const Stretch both = a.support.with(b.support);
    const std::vector<std::size_t> known = neighbours(decomposition_.waves, both);
    Neighbourhood neighbourhood = neighbourhood_of(both, decomposition_, known);
    for (std::size_t k = 0; k < known.size(); ++k) {
      if (known[k] == first || known[k] == second) {
        const bool stays = (known[k] == first) == (a.support.size() > b.support.size());
        neighbourhood.waves[k].support = stays ? both : Stretch{};
        neighbourhood.waves[k].held = false;
      }
    }
    const Misfit rough = fitter_.fit(neighbourhood.waves, neighbourhood.segments);
    fitter_.fit_forms(neighbourhood.waves, neighbourhood.segments, rough);
    if (fitter_.fit(neighbourhood.waves, neighbourhood.segments, 16).worst >
        0.6) {  // these segments have a tolerance_factor of 2
      return false;
    }
    for (std::size_t k = 0; k < known.size(); ++k) {
      decomposition_.waves[known[k]] = neighbourhood.waves[k];
    }
    return true;
  }

  bool join_parts() {
    constexpr std::size_t reach = 8;
    std::ranges::stable_sort(decomposition_.waves, {},
                             [](const Wave& w) { return w.support.begin; });
    bool joined = false;
    for (std::size_t a = 0; a < decomposition_.waves.size(); ++a) {
      for (std::size_t b = a + 1; b < std::min(decomposition_.waves.size(), a + reach); ++b) {
        joined = join(a, b) || joined;
      }
    }
    return joined;
  }

  /// A cycle or two next to a curve that stays unexplained is part of that curve, and so are a few
  /// more next to a longer curve.
  [[nodiscard]] bool is_fragment(const Wave& wave) const {
    const Stretch near = wave.support.widened(wave.support.size() / 16 + 2, values_.size());
    const double turn = wave.phase_advance(wave.support, clock_);
    return turn < 60 && std::ranges::any_of(
                            decomposition_.pieces,
                            [&](const Piece& piece) {
                              return piece.curved && piece.overlaps(near) &&
                                     piece.size() > near.size() / (turn < 12 ? 8 : 1);
                            });
  }

  std::span<const double> values_;
  std::vector<double> rest_;
  const Clock& clock_;
  const Tolerance& tolerance_;
  double margin_;
  WaveFitter fitter_;
  Decomposition decomposition_;
  SearchBudget quick_{16};
  SearchBudget thorough_{3};
};

}  // namespace

Decomposition peel_waves(std::span<const double> values, std::vector<Piece> pieces,
                         const Clock& clock, const Tolerance& tolerance, double jitter,
                         Effort effort) {
  return WaveExtractor(values, clock, tolerance, jitter).peel(std::move(pieces), effort);
}

}  // namespace nwbstim::inference
