#include "infer/measured/wakes.hpp"

#include "infer/measured/segments.hpp"

namespace nwbstim::inference {
namespace {

/// The change of level from before an artefact to some `seconds` after it, over its peak.
double wake_share(const Artefact& artefact, const Column& values, double seconds, double interval) {
  const std::size_t width = samples_in(seconds, interval, 4, 400);
  const LineFit before =
      fit_line(values, {artefact.begin - std::min(artefact.begin, width), artefact.begin});
  const LineFit after =
      fit_line(values, {artefact.end, std::min(artefact.end + width, values.size())});
  return before.n > 0 && after.n > 0 ? (after.mean_y - before.mean_y) / artefact.peak : 0;
}

using Family = std::vector<std::size_t>;  // places among the artefacts

class Wakes {
 public:
  Wakes(const std::vector<Artefact>& artefacts, Column& values, double interval)
      : artefacts_(artefacts), values_(values), interval_(interval) {}

  /// For the artefacts from half of this peak up to it.
  void subtract_common(double peak, double sigma) {
    Family family;
    for (std::size_t k = 0; k < artefacts_.size(); ++k) {
      if (artefacts_[k].peak > peak / 2 && artefacts_[k].peak <= peak) {
        family.push_back(k);
      }
    }
    const auto seen_at = [&](std::size_t k) {
      return wake_share(artefacts_[k], values_, 1e-3, interval_);
    };
    const double seen = typical(family, seen_at);
    if (std::abs(seen) * peak < sigma) {
      return;
    }
    // The transients of rising and falling edges are of one size too.
    std::erase_if(family, [&](std::size_t k) { return seen_at(k) * seen < 0; });
    length_ =
        typical(family, [&](std::size_t k) { return static_cast<double>(artefacts_[k].size()); });
    // A line under the wakes makes them much less certain, so it has to be needed.
    const auto [level_misfit, on_level] = best_decay(family, false);
    const auto [line_misfit, on_line] = best_decay(family, true);
    const Decay decay = line_misfit < 0.92 * level_misfit ? on_line : on_level;
    const auto share_of = [&](std::size_t k) { return fit(k, decay).slope() / artefacts_[k].peak; };
    // An edge under the artefacts shows only in the first, a slope or a later edge in the second.
    const auto agree = [](double a, double b) { return a / b > 0.6 && a / b < 2; };
    const double share = typical(family, share_of);
    const double left = typical(family, [&](std::size_t k) { return variance(k, decay); });
    if (!agree(share, seen) || std::abs(share) > 0.3 ||
        left > 1.3 * square(sigma) + square(share * peak / 25)) {
      return;
    }
    for (const std::size_t k : family) {
      const double own = share_of(k);
      const bool is_clear = std::abs(own / share - 1) < 0.3 && variance(k, decay) < 1.3 * left;
      double wake = (is_clear ? own : share) * artefacts_[k].peak * faded(k, decay);
      const std::size_t end = k + 32 < artefacts_.size() ? artefacts_[k + 32].end : values_.size();
      for (std::size_t i = artefacts_[k].end; i < end && std::abs(wake) > sigma / 50;
           ++i, wake *= decay.factor) {
        values_[i] -= wake;
      }
    }
  }

 private:
  struct Decay {
    double factor = 0;  ///< from one sample to the next
    bool on_line = false;
  };

  static std::size_t stride(const Family& family) { return 1 + family.size() / 10; }

  /// The median over some of the artefacts.
  template <class Property>
  static double typical(const Family& family, const Property& property) {
    Column values;
    for (std::size_t j = 0; j < family.size(); j += stride(family)) {
      values.push_back(property(family[j]));
    }
    return median(values);
  }

  /// A long artefact holds more of its wake than the others.
  [[nodiscard]] double faded(std::size_t k, const Decay& decay) const {
    return std::pow(decay.factor,
                    std::max(static_cast<double>(artefacts_[k].size()) - length_, -length_ / 2));
  }

  /// The values after an artefact, over a wake of size 1.
  [[nodiscard]] LineFit fit(std::size_t k, const Decay& decay) const {
    std::size_t end = artefacts_[k].end + samples_in(Artefact::longest_wake, interval_, 8, 1e5);
    end = std::min(end, k + 1 < artefacts_.size() ? artefacts_[k + 1].begin : values_.size());
    Column places;
    Column wakes;
    Column after;
    double wake = faded(k, decay);
    for (std::size_t i = artefacts_[k].end; i < end; ++i, wake *= decay.factor) {
      if (!std::isnan(values_[i])) {
        places.push_back(static_cast<double>(i));
        wakes.push_back(wake);
        after.push_back(values_[i]);
      }
    }
    if (decay.on_line) {
      detrend(places, wakes);
      detrend(places, after);
    }
    LineFit line;
    for (std::size_t i = 0; i < after.size(); ++i) {
      line.add(wakes[i], after[i]);
    }
    return line;
  }

  [[nodiscard]] double variance(std::size_t k, const Decay& decay) const {
    const LineFit line = fit(k, decay);
    return line.n < 8 ? INFINITY : line.squares() / line.n;
  }

  /// Of time constants from 1 to 15 ms, with the variance that it leaves. That is a harmonic mean,
  /// in which wakes with an edge in them count little.
  [[nodiscard]] std::pair<double, Decay> best_decay(const Family& family, bool on_line) const {
    std::pair<double, Decay> best{INFINITY, {}};
    for (int step = 0; step < 20; ++step) {
      const Decay decay{std::exp(-interval_ / (1e-3 * std::pow(1.15, step))), on_line};
      double sum = 0;
      double n = 0;
      for (std::size_t j = 0; j < family.size(); j += stride(family), ++n) {
        sum += 1 / variance(family[j], decay);
      }
      best = n / sum < best.first ? std::pair{n / sum, decay} : best;
    }
    return best;
  }

  const std::vector<Artefact>& artefacts_;
  Column& values_;
  double interval_;
  double length_ = 0;  // in samples, of the artefacts of the present family
};

}  // namespace

void bound_wakes(std::vector<Artefact>& artefacts, const Column& values, double interval) {
  constexpr std::size_t neighbours = 4;
  Column shares(artefacts.size());
  std::ranges::transform(artefacts, shares.begin(), [&](const Artefact& artefact) {
    // Ringing may cancel a wake over one of these, but hardly over both.
    return std::max(std::abs(wake_share(artefact, values, 0.7e-3, interval)),
                    std::abs(wake_share(artefact, values, 2e-3, interval)));
  });
  for (std::size_t k = 0; k < artefacts.size(); ++k) {
    Column alike;
    for (std::size_t j = k - std::min(k, neighbours);
         j < std::min(k + neighbours + 1, artefacts.size()); ++j) {
      if (std::abs(artefacts[j].peak / artefacts[k].peak - 1) < 0.4) {
        alike.push_back(shares[j]);
      }
    }
    artefacts[k].wake_share = std::min(artefacts[k].wake_share, 3 * quantile(alike, 0.4));
  }
}

void subtract_wakes(const std::vector<Artefact>& artefacts, Column& values, double sigma,
                    double interval) {
  Wakes wakes(artefacts, values, interval);
  Column peaks(artefacts.size());
  std::ranges::transform(artefacts, peaks.begin(), &Artefact::peak);
  std::ranges::sort(peaks, std::greater<>());
  double done = INFINITY;
  for (const double peak : peaks) {
    if (peak <= done && peak > 12 * sigma) {
      wakes.subtract_common(peak, sigma);
      done = peak / 2;
    }
  }
}

}  // namespace nwbstim::inference
