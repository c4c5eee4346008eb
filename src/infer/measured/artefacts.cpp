#include "infer/measured/artefacts.hpp"

#include "infer/measured/segments.hpp"

namespace nwbstim::inference {
namespace {

/// A filter's width goes with the rate, up to 100 kHz.
double filter_unit(double interval) { return std::clamp(1e-5 / interval, 1.0, 100.0); }

/// Samples of one sign around a peak, down to a quarter of it.
struct Lobe : Stretch {
  double peak = 0;
  double duration = 0;  ///< at half height
  bool is_peaked = false;
  bool is_square = false;
};

/// Widens a stretch, within `bounds`, over the samples that `holds`, and over single ones between.
template <class Holds>
Stretch widened(Stretch stretch, Stretch bounds, const Holds& holds) {
  while (stretch.begin > bounds.begin &&
         (holds(stretch.begin - 1) ||
          (stretch.begin > bounds.begin + 1 && holds(stretch.begin - 2)))) {
    --stretch.begin;
  }
  while (stretch.end < bounds.end &&
         (holds(stretch.end) || (stretch.end + 1 < bounds.end && holds(stretch.end + 1)))) {
    ++stretch.end;
  }
  return stretch;
}

/// The lobe that is above the noise at sample `at`, and begins no earlier than `earliest`.
Lobe lobe_at(std::span<const double> residual, std::size_t at, std::size_t earliest, double sigma,
             double interval) {
  const double sign = std::copysign(1, residual[at]);
  const auto is_in_lobe = [&](std::size_t i, std::size_t top) {
    return i < residual.size() && sign * residual[i] > sign * residual[top] / 4;
  };
  std::size_t top = at;
  for (std::size_t i = at; is_in_lobe(i, top) || is_in_lobe(i + 1, top); ++i) {
    top = sign * residual[i] > sign * residual[top] ? i : top;
  }
  const double peak = sign * residual[top];
  Lobe lobe{widened({top, top + 1}, {earliest, residual.size()},
                    [&](std::size_t i) { return sign * residual[i] > peak / 4; }),
            peak};
  // Noise would make a flat top look peaked, and cuts the skirts off a lobe.
  const std::size_t half = peak < 40 * sigma ? std::min<std::size_t>(lobe.size() / 16, 4) : 0;
  Column heights;
  for (std::size_t i = lobe.begin - std::min(lobe.begin, 2 * half);
       i < std::min(lobe.end + 2 * half, residual.size()); ++i) {
    const Stretch near{i - std::min(i, half), std::min(i + half + 1, residual.size())};
    heights.push_back(sign * fit_line(residual, near).mean_y);
  }
  const double plateau = quantile(heights, 0.8);
  const auto above = [&](double share) {
    return static_cast<double>(
        std::ranges::count_if(heights, [&](double height) { return height > share * plateau; }));
  };
  // 1 for a rectangle, 0.55 for half a sine, 0.47 for a bell, 0.3 for a decay.
  const double flatness = above(0.75) / above(0.25);
  const double width = above(0.5);
  lobe.duration = width * interval;
  const bool lasts = lobe.duration > 1.45e-3 && width >= 2;
  lobe.is_square = width >= 25 && flatness > 0.75;
  lobe.is_peaked = !(lobe.duration > 4e-3 && width >= 5) &&
                   !(lasts && flatness > (half > 0 ? 0.51 : 0.55)) &&
                   !(width >= 40 && flatness > 0.6) && !lobe.is_square;
  return lobe;
}

/// The other phase of a spike may be blunt, above all at a low rate.
bool is_spike(const std::vector<Lobe>& lobes, std::size_t k, std::size_t gap) {
  const auto leads = [&](const Lobe& other) {
    return other.is_peaked && other.peak > lobes[k].peak / 3 && lobes[k].duration < 3e-3 &&
           !lobes[k].is_square && other.begin <= lobes[k].end + gap &&
           lobes[k].begin <= other.end + gap;
  };
  return lobes[k].is_peaked || (k > 0 && leads(lobes[k - 1])) ||
         (k + 1 < lobes.size() && leads(lobes[k + 1]));
}

/// A filter rounds a brief pulse into a low, wide lobe. Spikes of that shape come in numbers.
void doubt_lone_bumps(std::vector<Lobe>& lobes, double sigma) {
  const auto is_wide = [](const Lobe& lobe) { return lobe.is_peaked && lobe.duration > 1.25e-3; };
  if (std::ranges::count_if(lobes, is_wide) < 3) {
    for (Lobe& lobe : lobes) {
      lobe.is_peaked = lobe.is_peaked && !(is_wide(lobe) && lobe.peak < 16 * sigma);
    }
  }
}

}  // namespace

std::vector<Artefact> find_artefacts(std::span<const double> residual, double sigma,
                                     double interval) {
  std::vector<Lobe> lobes;
  for (std::size_t i = 0; i < residual.size(); ++i) {
    if (std::abs(residual[i]) > 5.5 * sigma) {
      lobes.push_back(lobe_at(residual, i, lobes.empty() ? 0 : lobes.back().end, sigma, interval));
      i = std::max(i, lobes.back().end - 1);
    }
  }
  doubt_lone_bumps(lobes, sigma);
  const std::size_t gap = samples_in(0.5e-3, interval, 1, 1000);
  std::vector<Artefact> artefacts;
  for (std::size_t k = 0; k < lobes.size(); ++k) {
    if (!is_spike(lobes, k, gap)) {
      continue;
    }
    const Lobe& lobe = lobes[k];
    const std::size_t skirt = 2 + 2 * lobe.size();
    const Stretch bounds = lobe.widened(skirt, residual.size());
    Stretch whole =
        widened(lobe, bounds, [&](std::size_t i) { return std::abs(residual[i]) > 2 * sigma; });
    const std::size_t pad = 1 + lobe.size() / 8;
    whole = {std::max(whole.begin, bounds.begin + pad) - pad,
             std::min(whole.end + pad, bounds.end)};
    if (!artefacts.empty() && whole.begin <= artefacts.back().end) {
      Artefact& last = artefacts.back();
      last = {{last.begin, std::max(last.end, whole.end)}, std::max(last.peak, lobe.peak)};
    } else {
      artefacts.push_back({whole, lobe.peak});
    }
  }
  return artefacts;
}

std::span<const Artefact> artefacts_in(const std::vector<Artefact>& artefacts, Stretch stretch) {
  const auto first = std::ranges::upper_bound(artefacts, stretch.begin, {}, &Artefact::end);
  return {first,
          std::ranges::lower_bound(first, artefacts.end(), stretch.end, {}, &Artefact::begin)};
}

std::vector<double> without_artefacts(std::vector<double> values,
                                      const std::vector<Artefact>& artefacts) {
  for (const Artefact& artefact : artefacts) {
    std::fill_n(&values[artefact.begin], artefact.size(), NAN);
  }
  return values;
}

std::vector<Artefact> find_large_artefacts(std::span<const double> residual, double interval) {
  Column sizes;
  Column changes;  // where counts are coarse, most samples lie on one
  for (std::size_t i = 1; i < residual.size(); i += 1 + residual.size() / 4001) {
    if (const double change = residual[i] - residual[i - 1]; !std::isnan(change)) {
      sizes.push_back(std::abs(residual[i]));
      changes.push_back(std::abs(change));
    }
  }
  const double spread = std::max(2 * quantile(sizes, 0.6), quantile(changes, 0.8) / 2);
  return spread > 0 ? find_artefacts(residual, spread, interval) : std::vector<Artefact>{};
}

std::vector<double> unclipped(std::span<const double> values, double interval) {
  std::vector<double> restored(values.begin(), values.end());
  const auto [low, high] = range_of(values);
  for (std::size_t begin = 0, end = 0; begin < values.size(); begin = end) {
    end = end_of_run(values, begin);
    const std::size_t length = end - begin;
    const std::size_t k = std::max<std::size_t>(length / 8, 1);
    if (length < 6 || static_cast<double>(length) * interval > longest_clipping || begin < 4 * k ||
        end + 4 * k > values.size() || (values[begin] != low && values[begin] != high)) {
      continue;
    }
    const auto drop = [&](std::size_t out) {
      return values[begin] - (values[begin - out] + values[end - 1 + out]) / 2;
    };
    if (drop(k) / drop(2 * k) < 0.85 && drop(2 * k) / drop(4 * k) < 1) {
      for (std::size_t i = begin; i < end; ++i) {
        const std::size_t inside = std::min(i - begin, end - 1 - i);
        restored[i] += drop(k) * static_cast<double>(inside) / static_cast<double>(k);
      }
    }
  }
  return restored;
}

double unsettled(double samples, double interval) {
  const double delay = samples / filter_unit(interval);
  return 0.55 * (delay < 0 ? std::exp(delay / 15) : std::exp(-std::max(0.0, delay - 10) / 25));
}

std::size_t settling_samples(double interval) {
  return static_cast<std::size_t>(200 * filter_unit(interval));
}

}  // namespace nwbstim::inference
