#include "infer/wave_search.hpp"

#include <array>

#include "infer/statistics.hpp"

namespace nwbstim::inference {
namespace {

constexpr std::size_t most_waves = 6;
constexpr std::size_t shortest_seed = 16;
constexpr std::array wave_forms{Form::sine, Form::chirp, Form::exponential_chirp};

Waves with_form(Waves waves, std::size_t w, Form form) {
  waves[w].form = form;
  waves[w].acceleration = form == Form::sine ? 0 : waves[w].acceleration;
  return waves;
}

Waves all_but(Waves waves, std::size_t w) {
  waves.erase(waves.begin() + static_cast<std::ptrdiff_t>(w));
  return waves;
}

/// The longest stretches of a curve without a jump or a sharp bend, which stand out in the fourth
/// difference.
std::vector<Stretch> smooth_stretches(const WaveFitter& fitter, Stretch curve) {
  constexpr std::size_t block = 48;
  const auto y = fitter.values();
  const auto roughness = [&](std::size_t i) {
    return std::abs(y[i - 2] - 4 * y[i - 1] + 6 * y[i] - 4 * y[i + 1] + y[i + 2]);
  };
  std::vector<Stretch> found;
  std::size_t begin = curve.begin;
  Column sizes;
  for (std::size_t at = curve.begin + 2; at + 2 < curve.end; at += block) {
    const std::size_t end = std::min(at + block, curve.end - 2);
    sizes.clear();
    for (std::size_t i = std::max(curve.begin + 2 + block, end) - block; i < end; ++i) {
      sizes.push_back(roughness(i));
    }
    const double limit = 8 * quantile(sizes, 0.6) + 12 * fitter.tolerance({}, 0);
    for (std::size_t i = at; i < end; ++i) {
      if (roughness(i) > limit) {
        found.push_back({begin, std::max(begin, i)});
        begin = i + 1;
      }
    }
  }
  found.push_back({begin, curve.end});
  std::ranges::stable_sort(found, std::greater<>(), &Stretch::size);
  found.resize(std::min<std::size_t>(found.size(), 3));
  return found;
}

/// Adds the strongest sine of what is left, or a chirp, until the window is explained.
std::optional<Waves> pursue(const WaveFitter& fitter, Stretch window, Waves waves) {
  WaveFitter::Misfit misfit = fitter.fit(waves, {window});
  while (misfit.worst > 1) {
    if (waves.size() == most_waves || 8 * (waves.size() + 1) > window.size()) {
      return std::nullopt;
    }
    const double before = misfit.squares;
    waves.push_back(fitter.strongest(waves, window));
    misfit = fitter.fit(waves, {window});
    if (misfit.squares > 0.85 * before) {
      return std::nullopt;
    }
    for (std::size_t w = 0; w < waves.size() && waves.size() <= 2; ++w) {
      for (const Form form : {Form::chirp, Form::exponential_chirp}) {
        if (misfit.worst <= 1 || form == waves[w].form) {
          continue;
        }
        Waves tried = with_form(waves, w, form);
        const auto other = fitter.fit(tried, {window});
        if (other.worst <= 1 || other.squares < misfit.squares / 8) {
          waves = std::move(tried);
          misfit = other;
        }
      }
    }
  }
  for (std::size_t w = waves.size(); w-- > 0;) {
    if (Waves fewer = all_but(waves, w); fitter.fit(fewer, {window}).worst <= 1) {
      waves = std::move(fewer);
    }
  }
  return waves.empty() ? std::nullopt : std::optional(std::move(waves));
}

/// The same where known waves may go on. They are held fixed at first, or they would bend to fit.
std::optional<Waves> pursue_under(const WaveFitter& fitter, Stretch window, const Waves& known) {
  for (std::size_t skipped = known.size() + 1; !known.empty() && skipped-- > 0;) {
    Waves waves = skipped < known.size() ? all_but(known, skipped) : known;
    if (const auto more =
            waves.empty() ? std::nullopt : pursue(fitter.without(waves), window, {})) {
      waves.insert(waves.end(), more->begin(), more->end());
      if (auto all = pursue(fitter, window, waves); all && all->size() == waves.size()) {
        return all;
      }
    }
  }
  return known.empty() ? std::nullopt : pursue(fitter, window, known);
}

/// Follows waves outwards from the window that they were found in, refitting as it goes.
class Follower {
 public:
  Follower(const WaveFitter& fitter, Waves waves, std::vector<Stretch> cells)
      : fitter_(fitter), waves_(std::move(waves)), cells_(std::move(cells)) {}

  Waves follow() {
    for (const bool forward : {true, false, true}) {
      while (extend(forward) || change_form(forward) || cross_break(forward)) {
      }
    }
    for (std::size_t w = 0; w < waves_.size(); ++w) {
      if (Waves plain = with_form(waves_, w, Form::sine);
          waves_[w].form != Form::sine && fitter_.fit(plain, cells_).worst <= 1) {
        waves_ = std::move(plain);
      }
    }
    for (Wave& wave : waves_) {
      wave.support = {cells_.front().begin, cells_.back().end};
      wave.cells = cells_;
    }
    return waves_;
  }

 private:
  [[nodiscard]] std::size_t span() const { return cells_.back().end - cells_.front().begin; }
  Stretch& outer(bool forward) { return forward ? cells_.back() : cells_.front(); }

  [[nodiscard]] std::size_t reach_of(const Waves& waves, bool forward) {
    const Stretch cell = outer(forward);
    return fitter_.reach(waves, forward ? cell.begin : cell.end, forward, cell.size() + 2 * span());
  }

  bool extend(bool forward) {
    Stretch& cell = outer(forward);
    const std::size_t size = cell.size();
    const std::size_t reach = reach_of(waves_, forward);
    if (reach <= size) {
      return false;
    }
    cell = forward ? Stretch{cell.begin, cell.begin + reach} : Stretch{cell.end - reach, cell.end};
    fitter_.fit(waves_, cells_);
    return reach - size > size / 200;
  }

  /// A little of a chirp looks like a sine, and more of an exponential one like a linear one.
  bool change_form(bool forward) {
    const std::size_t size = outer(forward).size();
    if (forward ? cells_.back().end == fitter_.values().size() : cells_.front().begin == 0) {
      return false;
    }
    for (std::size_t w = 0; w < waves_.size() && waves_.size() <= 2; ++w) {
      for (const Form form : {Form::chirp, Form::exponential_chirp}) {
        Waves tried = with_form(waves_, w, form);
        if (form != waves_[w].form && fitter_.fit(tried, cells_).worst <= 1 &&
            reach_of(tried, forward) > size + size / 32 + 2) {
          waves_ = std::move(tried);
          return extend(forward);
        }
      }
    }
    return false;
  }

  [[nodiscard]] bool leaves_flat(const Waves& waves, Stretch cell) const {
    const double rise = fitter_.left(waves, cell.end - 1) - fitter_.left(waves, cell.begin);
    return std::abs(rise) <= 2 * fitter_.tolerance(waves, fitter_.clock().time(cell.begin));
  }

  /// Past an edge of something else, the waves go on if the samples are straighter without them.
  bool cross_break(bool forward) {
    std::size_t at = forward ? cells_.back().end : cells_.front().begin;
    for (int probe = 0; probe < 32; ++probe) {
      const std::size_t with = fitter_.reach(waves_, at, forward, 2 * span());
      const std::size_t without = fitter_.reach({}, at, forward, 2 * with + 8);
      std::size_t without_one = without;
      for (std::size_t w = 0; w < waves_.size() && waves_.size() > 1; ++w) {
        without_one =
            std::max(without_one, fitter_.reach(all_but(waves_, w), at, forward, 2 * with + 8));
      }
      if (with == 0 || (without_one >= 6 && 2 * without_one > 3 * with + 4)) {
        return false;
      }
      const Stretch cell = forward ? Stretch{at, at + with} : Stretch{at - with, at};
      const bool flatter =
          with + 2 >= without && leaves_flat(waves_, cell) && !leaves_flat({}, cell);
      if (with >= 4 && (flatter || (with >= 6 && with > 2 * without + 2))) {
        cells_.insert(forward ? cells_.end() : cells_.begin(), cell);
        if (span() > fitted_span_ + fitted_span_ / 4) {
          fitter_.fit(waves_, cells_);
          fitted_span_ = span();
        }
        return true;
      }
      at = forward ? cell.end : cell.begin;
    }
    return false;
  }

  const WaveFitter& fitter_;
  Waves waves_;
  std::vector<Stretch> cells_;
  std::size_t fitted_span_ = 0;
};

/// Any smooth curve is a sum of slow sines over a short stretch.
bool are_waves(const WaveFitter& fitter, const Waves& waves) {
  return std::ranges::all_of(waves, [&](const Wave& wave) {
    const double turned = wave.angle(fitter.clock().time(wave.support.end)) -
                          wave.angle(fitter.clock().time(wave.support.begin));
    const auto [low, high] =
        std::ranges::minmax(fitter.values().subspan(wave.support.begin, wave.support.size()));
    return std::abs(turned) > 2.5 && wave.amplitude < 2 * (high - low) &&
           wave.amplitude > 3 * fitter.tolerance({}, 0);
  });
}

/// From the whole cell down to a few samples: sums of sines need long windows, chirps short ones.
std::vector<Stretch> windows_in(Stretch cell) {
  std::vector<Stretch> windows;
  int level = 0;
  for (std::size_t size = cell.size(); size >= shortest_seed; size /= 3, ++level) {
    const std::size_t middle = cell.begin + (cell.size() - size) / 2;
    windows.push_back({middle, middle + size});
    if (level >= 1 && level <= 3) {
      windows.push_back({cell.begin, cell.begin + size});
      windows.push_back({cell.end - size, cell.end});
    }
  }
  return windows;
}

}  // namespace

Waves search_waves(const WaveFitter& fitter, Stretch curve, const Waves& known) {
  Waves best;
  double best_score = 0;
  int found = 0;
  for (const Stretch& cell : smooth_stretches(fitter, curve)) {
    for (const Stretch& window : windows_in(cell)) {
      std::optional<Waves> seed = pursue_under(fitter, window, known);
      seed = seed ? seed : pursue(fitter, window, {});
      const Waves waves = seed ? Follower(fitter, *seed, {window}).follow() : Waves{};
      if (waves.empty() || 64 * waves.front().support.size() < cell.size() ||
          !are_waves(fitter, waves)) {
        continue;
      }
      const Stretch support = waves.front().support;
      const double score =
          static_cast<double>(support.size()) / square(1 + 0.5 * static_cast<double>(waves.size()));
      if (score > best_score) {
        best = waves;
        best_score = score;
      }
      if ((support.begin <= cell.begin + cell.size() / 16 &&
           support.end + cell.size() / 16 >= cell.end) ||
          ++found == 5) {
        return best;
      }
    }
  }
  return best;
}

Wave follow_wave(const WaveFitter& fitter, const Wave& wave) {
  return Follower(fitter, {wave}, wave.cells).follow().front();
}

std::optional<Wave> simplest_fit(const WaveFitter& fitter, const Wave& wave,
                                 const std::vector<Stretch>& cells) {
  for (const Form form : wave_forms) {
    Waves tried = with_form({wave}, 0, form);
    if (fitter.fit(tried, cells).worst <= 1.25) {
      return tried.front();
    }
  }
  return std::nullopt;
}

}  // namespace nwbstim::inference
