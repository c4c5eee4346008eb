#include "infer/waves.hpp"

#include <set>

#include "infer/statistics.hpp"
#include "infer/wave_search.hpp"

namespace nwbstim::inference {
namespace {

std::size_t distance(Stretch a, Stretch b) {
  return a.overlaps(b) ? 0 : std::max(a.begin, b.begin) - std::min(a.end, b.end);
}

/// The curved pieces, with those that only a pulse parts as one.
std::vector<Stretch> curves_of(const std::vector<Piece>& pieces) {
  std::vector<Stretch> curves;
  for (const Piece& piece : pieces) {
    if (!piece.curved) {
      continue;
    }
    if (!curves.empty() && distance(curves.back(), piece) <=
                               8 + std::min<std::size_t>(curves.back().size() / 2, 512)) {
      curves.back().end = piece.end;
    } else {
      curves.push_back(piece);
    }
  }
  return curves;
}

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
    rest_ = {};
    rest_ = outline_.rest_of(values_, clock_);
    outline_.cut(rest_, clock_, tolerance_);
  }

  /// A rig's clock leaves an error that no formula takes out.
  void note_error(const Track& track) {
    for (const Cell& cell : track.cells) {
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

  /// The waves that are nearest to a curve, in order.
  [[nodiscard]] std::vector<std::size_t> neighbours(Stretch curve) const {
    constexpr std::size_t most = 12;
    std::vector<std::size_t> found;
    for (std::size_t w = 0; w < outline_.waves.size(); ++w) {
      const Stretch support = outline_.waves[w].support;
      if (!support.empty() && distance(support, curve) <= 4 * (support.size() + curve.size())) {
        found.push_back(w);
      }
    }
    std::ranges::stable_sort(found, {},
                             [&](auto w) { return distance(outline_.waves[w].support, curve); });
    found.resize(std::min(found.size(), most));
    return found;
  }

  [[nodiscard]] Scene scene_of(Stretch curve, const std::vector<std::size_t>& known) const {
    constexpr std::size_t most_near = 5;
    Scene scene{curve};
    Stretch all = curve;
    std::vector<std::size_t> ends;
    for (const std::size_t w : known) {
      const Stretch support = scene.waves.emplace_back(outline_.waves[w]).support;
      scene.waves.back().held = true;
      if (is_near(support, curve) && scene.waves.size() <= most_near) {
        scene.n_near = scene.waves.size();
      }
      all = all.with(support);
      ends.insert(ends.end(), {support.begin, support.end});
    }
    std::ranges::sort(ends);
    std::vector<Stretch> unseen;
    for (std::size_t w = 0; w < outline_.waves.size(); ++w) {
      if (outline_.waves[w].support.overlaps(all) && std::ranges::count(known, w) == 0) {
        unseen.push_back(outline_.waves[w].support);
      }
    }
    auto piece = std::ranges::partition_point(outline_.pieces,
                                              [&](const Piece& p) { return p.end <= all.begin; });
    for (; !known.empty() && piece != outline_.pieces.end() && piece->begin < all.end; ++piece) {
      if (piece->curved ||
          std::ranges::any_of(unseen, [&](auto s) { return s.overlaps(*piece); })) {
        continue;
      }
      scene.cells.push_back({*piece, 2});  // it may be a chord
      for (const std::size_t end : ends) {
        if (scene.cells.back().begin < end && end < piece->end) {
          scene.cells.back().end = end;
          scene.cells.push_back({{end, piece->end}, 2});
        }
      }
    }
    return scene;
  }

  static bool is_near(Stretch support, Stretch curve) {
    return distance(support, curve) <= 64 + std::max(support.size(), curve.size()) / 2;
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
      std::vector<std::size_t> known = neighbours(curve);
      const auto support = [&](std::size_t w) { return outline_.waves[w].support; };
      if (is_stale(curve) || std::ranges::any_of(known, [&](std::size_t w) {
            return is_near(support(w), curve) && is_stale(support(w));
          })) {
        continue;
      }
      std::erase_if(known, [&](std::size_t w) { return is_stale(support(w)); });
      const Scene scene = scene_of(curve, known);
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
        distance(a.support, b.support) > 16 || a.support.within(b.support).size() > 16 ||
        !agree(b.support.begin) || !agree(b.support.begin + b.support.size() / 7)) {
      return false;
    }
    const Stretch both = a.support.with(b.support);
    const std::vector<std::size_t> known = neighbours(both);
    Scene scene = scene_of(both, known);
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

std::size_t Outline::curved_samples() const {
  std::size_t n = 0;
  for (const Piece& piece : pieces) {
    n += piece.curved ? piece.size() : 0;
  }
  return n;
}

Terms Outline::wave_terms(const Clock& clock, const Tolerance& tolerance) const {
  Terms terms;
  for (const Wave& wave : waves) {
    terms.push_back(to_term(wave, clock, tolerance.still(wave.amplitude)));
  }
  return terms;
}

std::vector<double> Outline::rest_of(std::span<const double> values, const Clock& clock) const {
  std::vector<double> rest(values.begin(), values.end());
  for (const Wave& wave : waves) {
    wave.add_to(rest, wave.support, -1, clock);
  }
  return rest;
}

void Outline::cut(std::span<double> rest, const Clock& clock, const Tolerance& tolerance) {
  choose_ends(waves, rest, clock, 2 * slack + 0.14 * tolerance.precision.step);
  pieces = cut_into_pieces(rest, clock, tolerance, slack_under_waves(rest.size()));
}

Slack Outline::slack_under_waves(std::size_t n_samples) const {
  Slack under{slack, std::vector<bool>(n_samples)};
  for (const Wave& wave : waves) {
    under.add(wave.support);
  }
  return under;
}

Outline peel_waves(std::span<const double> values, std::vector<Piece> pieces, const Clock& clock,
                   const Tolerance& tolerance, double jitter, Effort effort) {
  return Peeler(values, clock, tolerance, jitter).peel(std::move(pieces), effort);
}

}  // namespace nwbstim::inference
