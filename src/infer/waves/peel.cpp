#include "infer/waves/peel.hpp"

#include <array>
#include <set>

#include "compare/statistics.hpp"
#include "infer/waves/search.hpp"

namespace nwbstim::inference {
namespace {

/// Which curves are still worth a search.
class Patience {
 public:
  explicit Patience(int failures) : left_(failures) {}

  /// Each is searched once. After many failures, only one that is far longer is worth the time.
  bool allows(const Scene& scene) {
    return (left_ > 0 || scene.curve.size() > 2 * longest_) &&
           tried_.insert({scene.curve.begin, scene.curve.end, scene.n_near}).second;
  }
  void note_failure(const Scene& scene) {
    --left_;
    longest_ = std::max(longest_, scene.curve.size());
  }

 private:
  int left_;
  std::set<std::array<std::size_t, 3>> tried_;
  std::size_t longest_ = 0;
};

/// Works in rounds. Each searches all curves, and then cuts anew what the waves leave.
class Peeler {
 public:
  Peeler(std::span<const double> values, const Clock& clock, const Tolerance& tolerance,
         double jitter)
      : values_(values),
        rest_(values.begin(), values.end()),
        clock_(clock),
        tolerance_(tolerance),
        margin_(tolerance.floor + 1.6 * tolerance.stored(std::ranges::max(
                                            values, {}, [](double v) { return std::abs(v); }))),
        fitter_(values, clock, margin_, jitter),
        outline_{.jitters = jitter > 0, .slack = margin_ / 2 - 0.14 * tolerance.precision.step} {}

  Outline peel(std::vector<Piece> pieces, Effort effort) {
    // Waves from a float32 clock fit a perfect one only in scraps, which are not worth collecting.
    const int most_rounds = outline_.jitters || effort == Effort::thorough ? 32 : 8;
    outline_.pieces = std::move(pieces);
    for (int round = 0; round < most_rounds && (search(Effort::quick) || search(effort)); ++round) {
      cut_anew();
    }
    if (join_parts()) {
      cut_anew();
    }
    if (std::erase_if(outline_.waves, [&](const Wave& wave) { return is_fragment(wave); }) > 0) {
      cut_anew();
    }
    return std::move(outline_);
  }

 private:
  void cut_anew() {
    std::erase_if(outline_.waves, [&](const Wave& wave) {
      return wave.support.empty() || wave.amplitude < margin_ / 4;
    });
    rest_ = outline_.rest_of(values_, clock_);
    outline_.cut(rest_, clock_, tolerance_);
  }

  /// A rig's clock leaves an error that no formula takes out.
  void note_error(const Track& track) {
    for (const WaveCell& cell : track.cells) {
      const Waves on = waves_at(track.waves, cell.begin + cell.size() / 2);
      Column times;
      Column rest;
      for (std::size_t i = cell.begin; i < cell.end; ++i) {
        times.push_back(clock_.time(i));
        rest.push_back(fitter_.left(on, i));
      }
      detrend(times, rest);
      for (std::size_t i = cell.begin; i < cell.end; ++i) {
        const double error = std::min(std::abs(rest[i - cell.begin]), fitter_.tolerance(on, i));
        outline_.slack = std::max(outline_.slack, 1.25 * error);
      }
    }
  }

  void adopt(const Track& track, const std::vector<std::size_t>& known) {
    for (const std::size_t w : known) {
      outline_.waves[w].support = {};
    }
    for (std::size_t w = 0; w < outline_.waves.size(); ++w) {
      switch_off(outline_.waves, w, track.range());
    }
    outline_.waves.insert(outline_.waves.end(), track.waves.begin(), track.waves.end());
    if (outline_.jitters) {
      note_error(track);
    }
  }

  /// Tries each curve that has not changed meanwhile, once. False if none gave a wave.
  bool search(Effort effort) {
    Patience& patience = effort == Effort::quick ? quick_ : thorough_;
    std::vector<Stretch> changed;
    for (const Stretch& curve : curves_of(outline_.pieces)) {
      const auto is_stale = [&](Stretch stretch) {
        return std::ranges::any_of(changed, [&](Stretch other) { return other.overlaps(stretch); });
      };
      std::vector<std::size_t> known = neighbours(outline_.waves, curve);
      const auto support = [&](std::size_t w) { return outline_.waves[w].support; };
      if (is_stale(curve) || std::ranges::any_of(known, [&](std::size_t w) {
            return is_near(support(w), curve) && is_stale(support(w));
          })) {
        continue;
      }
      std::erase_if(known, [&](std::size_t w) { return is_stale(support(w)); });
      const Scene scene = scene_of(curve, outline_, known);
      if (!patience.allows(scene)) {
        continue;
      }
      if (const auto track = search_waves(fitter_, rest_, scene, effort)) {
        adopt(*track, known);
        changed.push_back(track->range());
      } else {
        patience.note_failure(scene);
      }
    }
    return !changed.empty();
  }

  /// Makes one wave of two, if the first goes on as the second.
  bool join(std::size_t first, std::size_t second) {
    const Wave a = outline_.waves[first];
    const Wave b = outline_.waves[second];
    const auto agree = [&](std::size_t i) {
      return std::abs(a.at(clock_.time(i)) - b.at(clock_.time(i))) < a.amplitude / 20;
    };
    if (a.support.begin >= b.support.begin || a.support.empty() ||
        a.support.distance(b.support) > 16 || a.support.within(b.support).size() > 16 ||
        !agree(b.support.begin) || !agree(b.support.begin + b.support.size() / 7)) {
      return false;
    }
    const Stretch both = a.support.with(b.support);
    const std::vector<std::size_t> known = neighbours(outline_.waves, both);
    Scene scene = scene_of(both, outline_, known);
    for (std::size_t k = 0; k < known.size(); ++k) {
      if (known[k] == first || known[k] == second) {
        const bool stays = (known[k] == first) == (a.support.size() > b.support.size());
        scene.waves[k].support = stays ? both : Stretch{};
        scene.waves[k].held = false;
      }
    }
    const Misfit rough = fitter_.fit(scene.waves, scene.cells);
    fitter_.fit_forms(scene.waves, scene.cells, rough);
    if (fitter_.fit(scene.waves, scene.cells, 16).worst > 0.6) {  // these cells have a leeway of 2
      return false;
    }
    for (std::size_t k = 0; k < known.size(); ++k) {
      outline_.waves[known[k]] = scene.waves[k];
    }
    return true;
  }

  bool join_parts() {
    constexpr std::size_t reach = 8;
    std::ranges::stable_sort(outline_.waves, {}, [](const Wave& w) { return w.support.begin; });
    bool joined = false;
    for (std::size_t a = 0; a < outline_.waves.size(); ++a) {
      for (std::size_t b = a + 1; b < std::min(outline_.waves.size(), a + reach); ++b) {
        joined = join(a, b) || joined;
      }
    }
    return joined;
  }

  /// A cycle or two next to a curve that stays unexplained is part of that curve, and so are a few
  /// more next to a longer curve.
  [[nodiscard]] bool is_fragment(const Wave& wave) const {
    const Stretch near = wave.support.widened(wave.support.size() / 16 + 2, values_.size());
    const double turn = wave.turn(wave.support, clock_);
    return turn < 60 && std::ranges::any_of(
                            outline_.pieces,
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
  Outline outline_;
  Patience quick_{16};
  Patience thorough_{3};
};

}  // namespace

Outline peel_waves(std::span<const double> values, std::vector<Piece> pieces, const Clock& clock,
                   const Tolerance& tolerance, double jitter, Effort effort) {
  return Peeler(values, clock, tolerance, jitter).peel(std::move(pieces), effort);
}

}  // namespace nwbstim::inference
