#include "infer/measured/tones.hpp"

#include <complex>
#include <numbers>
#include <optional>

#include "infer/pieces/statistics.hpp"

namespace nwbstim::inference {
namespace {

using Phasor = std::complex<double>;
constexpr double full_turn = 2 * std::numbers::pi;

/// The real part of `amplitude * exp(2πi frequency k)` at sample k.
struct Tone {
  double frequency = 0;
  Phasor amplitude{};

  void add_to(std::span<double> values, double sign) const {
    const Phasor step = std::polar(1.0, full_turn * frequency);
    Phasor now = sign * amplitude;
    for (double& value : values) {
      value += now.real();
      now *= step;
    }
  }
};

bool is_interference(double hertz) {
  const auto is_harmonic = [&](double mains) {
    const double order = std::round(hertz / mains);
    return order >= 1 && order <= 9 && std::abs(hertz / order / mains - 1) < 0.015;
  };
  return hertz > 1000 || is_harmonic(50) || is_harmonic(60);
}

/// The amplitude at a frequency in [begin, end), over a line of its own.
Phasor amplitude_in(std::span<const double> values, std::size_t begin, std::size_t end,
                    double frequency) {
  const Phasor step = std::polar(1.0, full_turn * frequency);
  Phasor now = std::polar(1.0, full_turn * frequency * static_cast<double>(begin));
  std::vector<Column> columns(4);
  Column target;
  for (std::size_t i = begin; i < end; ++i, now *= step) {
    if (!std::isnan(values[i])) {
      columns[0].push_back(now.real());
      columns[1].push_back(-now.imag());
      columns[2].push_back(1);
      columns[3].push_back(static_cast<double>(i - begin));
      target.push_back(values[i]);
    }
  }
  const Column factors = least_squares(columns, target).values;
  return {factors[0], factors[1]};
}

Phasor middle_of(const std::vector<Phasor>& phasors) {
  Column real;
  Column imaginary;
  for (const Phasor& phasor : phasors) {
    real.push_back(phasor.real());
    imaginary.push_back(phasor.imag());
  }
  return {median(real), median(imaginary)};
}

/// The tone near a frequency, if most parts of the samples agree on it. A part with an edge in it
/// is thus outvoted.
std::optional<Tone> steady_tone(std::span<const double> values, double frequency) {
  const double cycles = frequency * static_cast<double>(values.size());
  const auto n =
      static_cast<std::size_t>(std::min({cycles, 24.0, static_cast<double>(values.size()) / 24}));
  if (n < 3) {
    return std::nullopt;
  }
  const double length = static_cast<double>(values.size()) / static_cast<double>(n);
  std::vector<Phasor> parts;
  parts.reserve(n);
  for (std::size_t k = 0; k < n; ++k) {
    parts.push_back(
        amplitude_in(values, k * values.size() / n, (k + 1) * values.size() / n, frequency));
  }
  Tone tone{frequency};
  for (const std::size_t apart : {std::size_t{1}, (n + 1) / 2}) {
    Column turns;
    for (std::size_t k = 0; k + apart < n; ++k) {
      turns.push_back(std::arg(parts[k + apart] * std::conj(parts[k])));
    }
    const double turn = median(turns) / static_cast<double>(apart);
    tone.frequency += turn / length / full_turn;
    for (std::size_t k = 0; k < n; ++k) {
      parts[k] *= std::polar(1.0, -turn * (static_cast<double>(k) + 0.5));
    }
  }
  tone.amplitude = middle_of(parts);
  Column misses;
  for (const Phasor& part : parts) {
    misses.push_back(std::abs(part - tone.amplitude));
  }
  const bool steady = quantile(misses, 0.6) < (n < 8 ? 0.2 : 0.5) * std::abs(tone.amplitude);
  return steady ? std::optional(tone) : std::nullopt;
}

/// The frequencies that stand out most from those around them.
Column spectral_lines(std::span<const double> values) {
  // Differences keep steps and drift from drowning the spectrum.
  Column changes(values.size());
  for (std::size_t i = 1; i < values.size(); ++i) {
    const double change = values[i] - values[i - 1];
    changes[i] = std::isnan(change) ? 0 : change;
  }
  const Column power = power_spectrum(changes, 1);
  constexpr std::size_t band = 48;
  std::vector<std::pair<double, double>> lines;
  for (std::size_t at = 2; at + 1 < power.size(); at += band) {
    const std::size_t end = std::min(at + band, power.size() - 1);
    Column nearby(&power[at], &power[end]);
    const double usual = median(nearby);
    for (std::size_t k = at; k < end; ++k) {
      if (power[k] > 25 * usual && power[k] > power[k - 1] && power[k] >= power[k + 1]) {
        const double frequency = peak_frequency(power, k);
        lines.emplace_back(power[k] / square(std::sin(frequency * full_turn / 2)), frequency);
      }
    }
  }
  std::ranges::sort(lines, std::greater<>());
  Column frequencies;
  for (std::size_t i = 0; i < std::min<std::size_t>(lines.size(), 8); ++i) {
    frequencies.push_back(lines[i].second);
  }
  return frequencies;
}

}  // namespace

void Interference::subtract_from(std::span<double> samples) const {
  std::ranges::transform(samples, values, samples.begin(), std::minus<>());
}

void Interference::add_to(Noise& noise) const {
  const double left = 0.06 * amplitude;
  noise.quietest = std::hypot(noise.quietest, left);
  noise.sigma = std::hypot(noise.sigma, left);
  noise.long_run += square(left);
}

Interference find_interference(std::span<const double> values, double interval) {
  // The mains keep their phase for a few seconds.
  const double longest = std::clamp(3 / interval, 0x1p12, 0x1p17);
  const auto chunks =
      static_cast<std::size_t>(std::ceil(static_cast<double>(values.size()) / longest));
  Interference found;
  for (std::size_t k = 0; k < chunks; ++k) {
    const std::size_t begin = k * values.size() / chunks;
    const auto chunk = values.subspan(begin, (k + 1) * values.size() / chunks - begin);
    Column rest(chunk.begin(), chunk.end());
    Column candidates = spectral_lines(rest);
    for (const double mains : {50 * interval, 60 * interval}) {
      if (mains < 0.4 &&
          std::ranges::none_of(
              candidates,
              [&](double frequency) { return std::abs(frequency / mains - 1) < 0.015; })) {
        candidates.push_back(mains);
      }
    }
    for (const double frequency : candidates) {
      const std::optional<Tone> tone = steady_tone(rest, frequency);
      if (tone && is_interference(tone->frequency / interval)) {
        found.values.resize(values.size());
        found.amplitude = std::max(found.amplitude, std::abs(tone->amplitude));
        tone->add_to(rest, -1);
        tone->add_to(std::span(found.values).subspan(begin, chunk.size()), 1);
      } else if (tone) {
        found.other_tone = std::max(found.other_tone, std::abs(tone->amplitude));
      }
    }
  }
  return found;
}

}  // namespace nwbstim::inference
