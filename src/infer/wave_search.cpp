#include "infer/wave_search.hpp"

#include "infer/statistics.hpp"

namespace nwbstim::inference {
namespace {

constexpr std::size_t most_sines = 6;
constexpr std::size_t most_chirps = 4;
constexpr std::size_t shortest_window = 16;

/// The stretches of a curve without a jump or a sharp bend, which stand out in the fourth
/// difference.
Cells smooth_cells(std::span<const double> y, Stretch curve, double tolerance) {
  constexpr std::size_t block = 48;
  const auto roughness = [&](std::size_t i) {
    return std::abs(y[i - 2] - 4 * y[i - 1] + 6 * y[i] - 4 * y[i + 1] + y[i + 2]);
  };
  Cells cells{{curve}};
  Column sizes;
  for (std::size_t at = curve.begin + 2; at + 2 < curve.end; at += block) {
    const std::size_t end = std::min(at + block, curve.end - 2);
    sizes.clear();
    for (std::size_t i = std::max(curve.begin + 2 + block, end) - block; i < end; ++i) {
      sizes.push_back(roughness(i));
    }
    if (std::ranges::max(sizes) <= 12 * tolerance) {
      continue;
    }
    const double limit = 8 * quantile(sizes, 0.6) + 12 * tolerance;
    for (std::size_t i = at; i < end; ++i) {
      if (roughness(i) > limit) {
        cells.back().end = i;
        cells.push_back({{i + 1, curve.end}});
      }
    }
  }
  std::erase_if(cells, [](const Cell& cell) { return cell.size() < 6; });
  return cells;
}

/// Adds windows from the whole stretch down to a few samples: sums of sines need long ones, chirps
/// short ones.
void add_windows(std::vector<Stretch>& windows, Stretch stretch, Effort effort) {
  const std::size_t gaps = effort == Effort::quick ? 2 : 4;
  windows.push_back(stretch);
  for (std::size_t size = stretch.size();
       (size = effort == Effort::quick ? size / 3 : size / 2) >= shortest_window;) {
    for (std::size_t k = 0; k <= gaps; ++k) {
      const std::size_t begin =
          stretch.begin + (stretch.size() - size) * ((k + gaps / 2) % (gaps + 1)) / gaps;
      windows.push_back({begin, begin + size});
    }
  }
}

class Search {
 public:
  Search(const WaveFitter& fitter, std::span<const double> rest, const Scene& scene)
      : fitter_(fitter),
        clock_(fitter.clock()),
        scene_(scene),
        cells_(smooth_cells(rest, scene.curve, fitter.tolerance({}, 0))) {}

  std::optional<Discovery> run(Effort effort) {
    if (cells_.empty()) {
      return std::nullopt;
    }
    const Stretch longest = std::ranges::max(cells_, {}, &Stretch::size);
    std::vector<Stretch> windows;
    add_windows(windows, longest, effort);
    if (4 * longest.size() < 3 * scene_.curve.size()) {
      add_windows(windows, scene_.curve, effort);
    }
    std::ranges::stable_sort(windows, std::greater<>(), &Stretch::size);
    const auto tries = [&](std::size_t most, bool chirps) {
      return [=, this](Stretch window) { return try_window(window, most, chirps, effort); };
    };
    if (effort == Effort::quick) {
      std::ignore =
          tries(most_sines, false)(longest) || std::ranges::any_of(windows, tries(1, true));
    } else {
      std::ignore = std::ranges::any_of(windows, [&](Stretch window) {
        return tries(most_sines, false)(window) || tries(most_chirps, true)(window);
      });
    }
    if (best_) {
      Track& track = best_->track;
      const Cells cells = track.all_cells();
      fitter_.fit_forms(track.waves, cells, fitter_.fit(track.waves, cells));
      fitter_.fit(track.waves, cells, 16);
    }
    return best_;
  }

 private:
  [[nodiscard]] Cells cells_in(Stretch window) const {
    Cells cells;
    for (const Cell& cell : cells_) {
      if (const Stretch part = cell.within(window); part.size() >= 6) {
        cells.push_back({part});
      }
    }
    return cells;
  }

  /// The sum of squares that some known waves leave of the cells, on a few samples of each.
  [[nodiscard]] double squares_left(const Waves& waves, const Cells& cells) const {
    double squares = 0;
    for (std::size_t c = 0; c < cells.size(); c += 1 + cells.size() / 8) {
      LineFit line;
      for (std::size_t i = cells[c].begin, k = 0; i < cells[c].end;
           ++k, i += 1 + cells[c].size() * (1 + k * k % 7) / 160) {
        line.add(clock_.time(i), fitter_.left(waves, i));
      }
      squares += line.squares();
    }
    return std::isfinite(squares) ? squares : formula::forever;
  }

  /// The sets of known waves that are likeliest to go on in these cells.
  [[nodiscard]] std::vector<std::uint64_t> likely_sets(const Cells& cells, Effort effort) const {
    std::vector<std::pair<double, std::uint64_t>> ranked;
    for (std::uint64_t on = 0; on < std::uint64_t{1} << scene_.n_near; ++on) {
      ranked.emplace_back(squares_left(subset(scene_.waves, on), cells), on);
    }
    std::ranges::sort(ranked);
    std::vector<std::uint64_t> sets;
    for (std::size_t k = 0; k < ranked.size(); ++k) {
      if (k < (effort == Effort::quick ? 2 : 3) || ranked[k].second == 0) {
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
      const double sense = wave.speed_at(middle) * other.speed_at(middle) < 0 ? -1 : 1;
      return wave.angle(clock_.time(i)) - sense * other.angle(clock_.time(i));
    };
    return wave.turn(stretch, clock_) > angle && std::ranges::all_of(all, [&](const Wave& other) {
             if (&other == &wave || other.support.within(stretch).size() * 4 < stretch.size() * 3) {
               return true;
             }
             const double middle = lead(other, stretch.begin + stretch.size() / 2);
             return std::abs(lead(other, stretch.begin) - middle) +
                        std::abs(lead(other, stretch.end) - middle) >
                    angle;
           });
  }

  /// Adds the strongest sine of what is left, or a chirp, until the cells are explained.
  bool pursue(Track& track, std::size_t most, bool chirps) const {
    const Cells cells = track.all_cells();
    const Stretch window = track.range();
    const std::size_t n_known = track.waves.size();
    Misfit misfit = fitter_.fit(track.waves, cells);  // infinite if there are none to fit
    if (!misfit.is_small() && misfit.worst < 100) {
      misfit = fitter_.fit_forms(track.waves, cells, misfit);
    }
    while (!misfit.is_small()) {
      const std::size_t n_new = track.waves.size() - n_known;
      if (n_new == most || 8 * (n_new + 1) + 2 * track.cells.size() > window.size() ||
          (n_new > 0 && !stands_out(track.waves.back(), track.waves, window, 1))) {
        return false;
      }
      track.waves.push_back(fitter_.strongest(waves_at(track.waves, window.begin), track.cells));
      misfit = fitter_.fit(track.waves, cells);
      const double before = misfit.before;
      if (chirps && !misfit.is_small()) {
        track.waves.back().form = Form::chirp;
        misfit = fitter_.fit(track.waves, cells);
      }
      if (chirps && !misfit.is_small() && misfit.squares < before / 30) {
        misfit = fitter_.fit_forms(track.waves, cells, misfit);
      }
      if (!(misfit.squares < 0.85 * before)) {
        return false;
      }
    }
    for (std::size_t w = track.waves.size(); w-- > n_known && track.waves.size() > n_known + 1;) {
      Waves fewer = track.waves;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(w));
      if (fitter_.fit(fewer, cells).is_small()) {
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

  /// True if what it finds convinces.
  bool try_window(Stretch window, std::size_t most, bool chirps, Effort effort) {
    const Cells cells = cells_in(window);
    if (cells.empty() || is_straight(cells)) {
      return false;
    }
    for (const std::uint64_t on : likely_sets(cells, effort)) {
      Track track{&scene_, scene_.waves, cells};
      track.claim(track.range(), on);
      const std::size_t n_known = track.waves.size();
      if (pursue(track, most, chirps) && weigh(std::move(track), n_known)) {
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] bool is_straight(const Cells& cells) const {
    return std::ranges::all_of(cells, [&](const Cell& cell) {
      return fitter_.reach({}, cell.begin, true, cell.size()) == cell.size();
    });
  }

  /// Follows a seed, and keeps it if it is the best so far. True if it convinces.
  bool weigh(Track track, std::size_t n_known) {
    const Stretch window = track.range();
    const std::size_t n_new = track.waves.size() - n_known;
    follow(track, fitter_);
    const auto all_turn = [&](double angle) {
      return std::ranges::all_of(std::span(track.waves).subspan(n_known, n_new),
                                 [&](auto& wave) { return is_wave(wave, track.waves, angle); });
    };
    const std::size_t explained = track.range().within(scene_.curve).size();
    if (!all_turn(2.5) || 256 * explained < scene_.curve.size()) {
      return false;
    }
    const bool convinces =
        all_turn(4) &&
        std::ranges::all_of(std::span(track.waves).subspan(n_known, n_new),
                            [&](auto& wave) { return wave.turn(wave.support, clock_) > 10; }) &&
        (track.range().size() >= 2 * window.size() || is_whole(track.range()));
    const double score =
        static_cast<double>(explained) / square(1 + 0.5 * static_cast<double>(n_new));
    if (convinces || (score > best_score_ && n_new > 0)) {
      best_ = {std::move(track), convinces};
      best_score_ = score;
    }
    return convinces;
  }

  /// Whether a range holds nearly all of a smooth stretch.
  [[nodiscard]] bool is_whole(Stretch range) const {
    return std::ranges::any_of(cells_, [&](const Cell& cell) {
      return 8 * cell.within(range).size() >= 7 * cell.size() &&
             16 * cell.size() > scene_.curve.size();
    });
  }

  const WaveFitter& fitter_;
  const Clock& clock_;
  const Scene& scene_;
  Cells cells_;
  std::optional<Discovery> best_;
  double best_score_ = 0;
};

}  // namespace

std::optional<Discovery> search_waves(const WaveFitter& fitter, std::span<const double> rest,
                                      const Scene& scene, Effort effort) {
  return Search(fitter, rest, scene).run(effort);
}

Waves search_waves(const WaveFitter& fitter, Stretch curve) {
  const Scene scene{curve};
  auto found = search_waves(fitter, fitter.values(), scene, Effort::quick);
  if (!found || !found->convinces) {
    auto other = search_waves(fitter, fitter.values(), scene, Effort::thorough);
    found = other ? std::move(other) : std::move(found);
  }
  return found ? found->track.waves : Waves{};
}

}  // namespace nwbstim::inference
