// Fits waves by variable projection. For given frequencies, the amplitudes, the phases and the line
// of each segment follow from linear least squares. Only the frequencies need Gauss–Newton steps.
#include "infer/waves/fit.hpp"

#include <array>
#include <numbers>

#include "infer/pieces/corridor.hpp"
#include "infer/waves/rows.hpp"

namespace nwbstim::inference {
namespace {

/// Below this exponent, the gradient of an exponential chirp loses its digits, and that of a linear
/// chirp is as good.
constexpr double least_exponent = 1e-4;
/// The shares of a Gauss–Newton step that are tried, until one lowers the sum of squares.
constexpr std::array step_shares{1.0, 0.3, 0.08};
/// A fit has converged once a step leaves more than this share of the sum of squares, or once the
/// misfit is this part of the tolerance. One that converges at all takes far fewer steps than this.
constexpr double least_progress = 0.95;
constexpr double converged_part = 1e5;
constexpr int most_newton_steps = 20;
/// In squared tolerances. A misfit of a tenth of the tolerance is as good as none.
constexpr double negligible_squares = 0.01;
/// In twice the log likelihood, what a chirp has to gain over a sine. Chance gains 14 in about 1 of
/// 5,000 fits. An exponential chirp costs a little more, so that a tie goes to the linear one.
constexpr double chirp_penalty = 14;
constexpr double exponential_chirp_penalty = 15;
/// In samples. A spectrum only has to give a first guess. A short one is padded to twice its
/// length.
constexpr std::size_t longest_guess_spectrum = 1 << 11;
constexpr std::size_t longest_padded_spectrum = 512;
/// In radians, the most that a float32 clock is blamed for. With more, a few fast waves would fit
/// noise.
constexpr double most_clock_angle = 0.01;

/// The derivatives of the angle by the angular frequency and by the chirp rate at the origin.
std::pair<double, double> angle_gradient(const Wave& wave, double time) {
  const double tau = time - wave.origin;
  const double x =
      wave.form == Form::exponential_chirp ? tau * wave.chirp_rate / wave.angular_frequency : 0;
  if (std::abs(x) < least_exponent) {
    return {tau, tau * tau / 2};
  }
  const double grown = std::expm1(x);
  const double change = (1 + grown - grown / x) / x;
  return {tau * (grown / x - x * change), tau * tau * change};
}

/// Waves with the amplitudes and phases that are best for their frequencies.
struct Projection {
  Projection(Waves given, const Rows& rows) : waves(std::move(given)), left(rows.values) {
    for (const Wave& wave : waves) {
      Column sine(left.size());
      Column cosine(left.size());
      for (std::size_t i = 0; i < left.size(); ++i) {
        if (wave.support.contains(rows.samples[i])) {
          const double angle = wave.angle(rows.times[i]);
          sine[i] = std::sin(angle);
          cosine[i] = std::cos(angle);
        }
      }
      sinusoids.insert(sinusoids.end(), {std::move(sine), std::move(cosine)});
    }
    columns = sinusoids;
    std::ranges::for_each(columns, [&](Column& column) { rows.detrend(column); });
    factors = least_squares(columns, rows.values).values;
    for (std::size_t j = 0; j < columns.size(); ++j) {
      subtract_multiple(left, columns[j], factors[j]);
    }
    for (std::size_t w = 0; w < waves.size(); ++w) {
      waves[w].amplitude = std::hypot(factors[2 * w], factors[2 * w + 1]);
      waves[w].phase += std::atan2(factors[2 * w + 1], factors[2 * w]);
    }
    std::ranges::for_each(left, [&](double value) { squares += value * value; });
  }

  /// The changes of each angular frequency, and after it of the chirp rate, if it has one.
  [[nodiscard]] Column newton_step(const Rows& rows) const {
    std::vector<Column> all = columns;
    for (std::size_t w = 0; w < waves.size(); ++w) {
      Column by_frequency(left.size());
      Column by_chirp_rate(left.size());
      for (std::size_t i = 0; i < left.size(); ++i) {
        const double quadrature =
            factors[2 * w] * sinusoids[2 * w + 1][i] - factors[2 * w + 1] * sinusoids[2 * w][i];
        if (quadrature != 0) {
          const auto [first, second] = angle_gradient(waves[w], rows.times[i]);
          by_frequency[i] = quadrature * first;
          by_chirp_rate[i] = quadrature * second;
        }
      }
      rows.detrend(all.emplace_back(std::move(by_frequency)));
      if (waves[w].form != Form::sine) {
        rows.detrend(all.emplace_back(std::move(by_chirp_rate)));
      }
    }
    const Column step = least_squares(all, left).values;
    return {step.begin() + std::ssize(columns), step.end()};
  }

  Waves waves;
  std::vector<Column> sinusoids;  ///< the sine and the cosine of each wave
  std::vector<Column> columns;    ///< the same, less the lines of the segments
  Column factors;
  Column left;
  double squares = 0;
};

/// Takes as much of a Gauss–Newton step as helps. False once there is little to gain.
bool improve(Projection& now, const Rows& rows) {
  const Column step = now.newton_step(rows);
  const double before = now.squares;
  for (const double share : step_shares) {
    Waves waves = now.waves;
    for (auto change = step.begin(); Wave & wave : waves) {
      wave.angular_frequency += share * *change++;
      wave.chirp_rate += wave.form == Form::sine ? 0 : share * *change++;
    }
    if (std::ranges::any_of(
            waves, [&](auto& wave) { return std::abs(wave.angular_frequency) > rows.nyquist; })) {
      continue;
    }
    if (Projection tried(std::move(waves), rows); tried.squares < before) {
      now = std::move(tried);
      return now.squares < least_progress * before;
    }
  }
  return false;
}

}  // namespace

Misfit WaveFitter::fit(Waves& waves, const StraightSegments& segments, std::size_t detail) const {
  const Rows rows(waves, segments, *this, detail);
  Waves free;
  for (Wave wave : waves) {
    if (wave.is_free()) {
      wave.move_origin(clock_.time(wave.support.begin + wave.support.size() / 2));
      free.push_back(wave);
    }
  }
  Projection best(free, rows);
  Column before = rows.values;
  for (std::size_t w = 0; w < free.size(); ++w) {
    subtract_multiple(before, best.columns[2 * w], free[w].amplitude);
  }
  const double negligible =
      static_cast<double>(best.left.size()) * square(tolerance_ / converged_part);
  for (int round = 0; round < most_newton_steps && best.squares > negligible && improve(best, rows);
       ++round) {
  }
  if (!std::isfinite(best.squares) || best.left.empty()) {
    return {formula::forever, formula::forever, 1};
  }
  for (auto fitted = best.waves.begin(); Wave & wave : waves) {
    wave = wave.is_free() ? *fitted++ : wave;
  }
  Misfit misfit{.rows = static_cast<double>(best.left.size())};
  for (std::size_t i = 0; i < best.left.size(); ++i) {
    const std::size_t sample = rows.samples[i];
    const double margin = rows.tolerance_factors[i] *
                          (jitter_ > 0 ? tolerance(waves_at(waves, sample), sample) : tolerance_);
    misfit.before += square(before[i] / margin) / misfit.rows;
    misfit.squares += square(best.left[i] / margin) / misfit.rows;
    misfit.worst = std::max(misfit.worst, std::abs(best.left[i]) / margin);
  }
  return misfit;
}

Misfit WaveFitter::fit_forms(Waves& waves, const StraightSegments& segments, Misfit misfit) const {
  // Twice the negative log likelihood, and a penalty for the number that a chirp has more.
  const auto cost = [](const Misfit& of, Form form) {
    return of.rows * std::log(of.squares + negligible_squares) + (form == Form::sine ? 0
                                                                  : form == Form::chirp
                                                                      ? chirp_penalty
                                                                      : exponential_chirp_penalty);
  };
  for (std::size_t w = 0; w < waves.size(); ++w) {
    const Form given = waves[w].form;
    for (const Form form : {Form::chirp, Form::exponential_chirp, Form::sine}) {
      if (!waves[w].is_free() || form == given) {
        continue;
      }
      Waves tried = waves;
      tried[w].form = form;
      tried[w].chirp_rate = form == Form::sine ? 0 : tried[w].chirp_rate;
      if (const Misfit other = fit(tried, segments);
          cost(other, form) < cost(misfit, waves[w].form)) {
        waves = std::move(tried);
        misfit = other;
      }
    }
  }
  return misfit;
}

Misfit WaveFitter::fit_finally(Waves& waves, const StraightSegments& segments) const {
  constexpr std::size_t final_detail = 16;  // which makes the error of each number a quarter
  fit_forms(waves, segments, fit(waves, segments));
  return fit(waves, segments, final_detail);
}

Wave WaveFitter::strongest(const Waves& waves, const StraightSegments& segments) const {
  const Stretch all{segments.front().begin, segments.back().end};
  const std::size_t n = std::min(all.size(), longest_guess_spectrum);
  const double start = clock_.time(all.begin);
  const double interval = (clock_.time(all.end) - start) / static_cast<double>(n);
  Column places(n);
  Column rest(n);
  double jumps = 0;  // from segment to segment
  auto segment = segments.begin();
  for (std::size_t k = 0; k < n; ++k) {
    places[k] = static_cast<double>(k);
    const std::size_t i = clock_.sample_at(start + places[k] * interval);
    for (; segment + 1 != segments.end() && segment[1].begin <= i; ++segment) {
      jumps += left(waves, segment[1].begin) - left(waves, segment->end - 1);
    }
    rest[k] = left(waves, std::min(i, segment->end - 1)) - jumps;
  }
  detrend(places, rest);
  const Column power = power_spectrum(rest, n > longest_padded_spectrum ? 1 : 2);
  const auto peak = std::max_element(power.begin() + 1, power.end() - 1) - power.begin();
  const double cycles = peak_frequency(power, static_cast<std::size_t>(peak));
  return {.origin = start,
          .angular_frequency = 2 * std::numbers::pi * cycles / interval,
          .support = all};
}

std::size_t WaveFitter::reach(const Waves& waves, std::size_t from, bool forward,
                              std::size_t limit) const {
  limit = std::min(limit, forward ? values_.size() - from : from);
  Corridor corridor;
  for (std::size_t k = 0; k < limit; ++k) {
    const std::size_t i = forward ? from + k : from - 1 - k;
    const double value = left(waves, i);
    const double margin = tolerance(waves, i);
    if (!std::isfinite(value) || !corridor.add(std::abs(clock_.time(i) - clock_.time(from)),
                                               value - margin, value + margin)) {
      return k;
    }
  }
  return limit;
}

double WaveFitter::left(const Waves& waves, std::size_t i) const {
  double value = values_[i];
  for (const Wave& wave : waves) {
    value -= wave.at(clock_.time(i));
  }
  return value;
}

double WaveFitter::tolerance(const Waves& waves, std::size_t i) const {
  double margin = tolerance_;
  for (std::size_t w = 0; jitter_ > 0 && w < waves.size(); ++w) {
    const double time = clock_.time(i);
    const double shift = std::min(jitter_ * time, Tolerance::most_shift * clock_.interval());
    margin += waves[w].amplitude *
              std::min(std::abs(waves[w].angular_frequency_at(time)) * shift, most_clock_angle);
  }
  return margin;
}

Waves waves_at(const Waves& waves, std::size_t i) {
  Waves on;
  std::ranges::copy_if(waves, std::back_inserter(on),
                       [&](const Wave& wave) { return wave.support.contains(i); });
  return on;
}

}  // namespace nwbstim::inference
