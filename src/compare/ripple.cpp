// Finds hum and other tones. The strongest line in the spectrum of what the stairs leave gives a
// frequency. Its size and phase are then fitted block by block, so that the tone may wander.
#include "compare/ripple.hpp"

#include <complex>
#include <numbers>
#include <numeric>
#include <optional>

namespace nwbstim::comparison {
namespace {

/// Enough for the mains and its strongest harmonics.
constexpr int most_tones = 6;
/// A longer spectrum costs time, and finds only tones that are too faint to matter.
constexpr std::size_t longest_spectrum = 1 << 15;
/// A tone has this many times the median power around it. Noise reaches that in 1 of 10⁷ bins.
constexpr double least_prominence = 25;
/// In standard deviations of the residual. A fainter tone is left in the noise.
constexpr double least_amplitude = 0.15;
/// With fewer cycles in the spectrum, a tone cannot be told from drift.
constexpr std::size_t fewest_cycles = 4;
/// The size and phase of a tone are fitted on at least one cycle, and on this many samples.
constexpr double shortest_fit = 8;
/// What a fitted number has to explain, in variances of the noise. This is twice Akaike's value,
/// so that a steady tone is rarely taken to wander.
constexpr double parameter_cost = 4;
/// In hertz, just below the mains. A slower oscillation may be the stimulus.
constexpr double slowest_hum = 45;
/// It is, if it has this share of the variance. The first harmonic of a square wave has 0.81.
constexpr double least_stimulus_share = 0.9;

/// The product, without the slow care for infinities that the standard takes.
std::complex<double> times(std::complex<double> a, std::complex<double> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

struct Tone {
  double frequency = 0;       ///< cycles per sample
  double noise_variance = 0;  ///< of white noise that has the power around the tone
};

std::optional<Tone> strongest_tone(std::span<const double> residual, double floor) {
  const std::size_t n = std::min(residual.size(), longest_spectrum);
  const Column power = power_spectrum(residual.subspan((residual.size() - n) / 2, n), 1);
  const auto median_of = [&](std::size_t begin, std::size_t end) {
    Column band(&power[begin], &power[end]);
    return median(band);
  };
  std::optional<Tone> tone;
  // In this spectrum, a sine of amplitude a has a peak of (a n / 2)², and more beside it.
  const double least = least_amplitude * std::sqrt(mean_square(residual) + square(floor));
  double strongest = square(least * static_cast<double>(n) / 2);
  // The highest bin of each half octave is compared with the octaves below and above it.
  for (std::size_t begin = fewest_cycles * 2 * (power.size() - 1) / n, end = 0;
       begin < power.size(); begin = end) {
    end = std::min(begin + begin / 2, power.size());
    const auto k = static_cast<std::size_t>(std::max_element(&power[begin], power.data() + end) -
                                            power.data());
    const double band = std::reduce(&power[begin], power.data() + end);
    if (band <= strongest) {
      continue;
    }
    const double around =
        std::max(median_of(k / 2, k), 2 * k < power.size() ? median_of(k, 2 * k) : 0);
    if (power[k] > least_prominence * around) {
      strongest = band;
      // The window's squares add up to 1.5 n, and the median of a power is ln 2 of its mean.
      tone = {peak_frequency(power, k),
              around / (1.5 * static_cast<double>(n) * std::numbers::ln2)};
    }
  }
  return tone;
}

/// The sums for a least-squares fit of a cosine and a sine to some samples.
struct SineFit {
  double n = 0;
  std::complex<double> squares{};     ///< of the carrier
  std::complex<double> projection{};  ///< of the samples on the carrier

  void add(const SineFit& other, double weight = 1) {
    n += weight * other.n;
    squares += weight * other.squares;
    projection += weight * other.projection;
  }
  /// The fitted tone is the real part of conj(amplitude) × carrier.
  [[nodiscard]] std::complex<double> amplitude() const {
    // Near half the sample rate one phase is invisible. A tenth of a sample more keeps it small.
    constexpr double ridge = 0.1;
    const double total = n + ridge;
    return 2.0 * (total * projection - squares * std::conj(projection)) /
           (square(total) - std::norm(squares));
  }
  [[nodiscard]] double explained() const { return (std::conj(amplitude()) * projection).real(); }
};

/// Fits of adjoining blocks of `width` samples.
struct BlockFits {
  std::size_t width = 0;
  std::vector<SineFit> fits{};

  [[nodiscard]] double penalised_fit(double noise_variance) const {
    double sum = 0;
    for (const SineFit& fit : fits) {
      sum += fit.explained() - 2 * parameter_cost * noise_variance;
    }
    return sum;
  }
  [[nodiscard]] BlockFits doubled() const {
    BlockFits longer{2 * width, std::vector<SineFit>((fits.size() + 1) / 2)};
    for (std::size_t k = 0; k < fits.size(); ++k) {
      longer.fits[k / 2].add(fits[k]);
    }
    return longer;
  }
};

/// Takes the level and the slope of each stair out of a series. A tone is fitted after doing this
/// to it as well, so that neither short stairs nor slow edges bias it.
template <class Value>
void detrend_stairs(std::vector<Value>& values, const StairNumbers& stairs) {
  std::vector<std::pair<Value, Value>> lines(stairs.places.size());
  const auto from_middle = [&](std::size_t i) {
    return static_cast<double>(i) - stairs.places[stairs.of_sample[i]].mean_x;
  };
  for (std::size_t i = 0; i < values.size(); ++i) {
    lines[stairs.of_sample[i]].first += values[i];
    lines[stairs.of_sample[i]].second += from_middle(i) * values[i];
  }
  for (std::size_t k = 0; k < lines.size(); ++k) {
    lines[k].first /= std::max(stairs.places[k].n, 1.0);
    lines[k].second /= std::max(stairs.places[k].xx, 0.5);  // which is that of two samples
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto& [mean, slope] = lines[stairs.of_sample[i]];
    values[i] -= mean + from_middle(i) * slope;
  }
}

/// Ripple also goes on while the stimulus is at rest. What the stairs leave of a wave does not.
bool goes_on_at_rest(const Column& wave, const Column& residual) {
  // This part of the sweep at either end is taken to be at rest.
  constexpr std::size_t end_part = 16;
  constexpr double least_power = 0.15;  // at the louder end, as a share of the mean
  const auto n = static_cast<std::ptrdiff_t>(wave.size() / end_part + 1);
  const double first = std::inner_product(wave.begin(), wave.begin() + n, residual.begin(), 0.0);
  const double last = std::inner_product(wave.rbegin(), wave.rbegin() + n, residual.rbegin(), 0.0);
  return std::max(first, last) > least_power * static_cast<double>(n) * mean_square(wave);
}

/// The tone at each sample. It is fitted in blocks, of the length that is worth its numbers.
Column follow(const Tone& tone, std::span<const double> residual, const StairNumbers& stairs) {
  const std::complex<double> turn = std::polar(1.0, 2 * std::numbers::pi * tone.frequency);
  std::complex<double> carrier = 1;
  std::vector<std::complex<double>> levelled(residual.size());
  for (std::size_t i = 0; i < residual.size(); ++i, carrier = times(carrier, turn)) {
    levelled[i] = carrier;
  }
  detrend_stairs(levelled, stairs);
  BlockFits blocks{static_cast<std::size_t>(std::max(1 / tone.frequency, shortest_fit))};
  for (std::size_t i = 0; i < residual.size();) {
    SineFit fit;
    for (const std::size_t end = std::min(i + blocks.width, residual.size()); i < end; ++i) {
      fit.add({times(levelled[i], std::conj(levelled[i])).real(), times(levelled[i], levelled[i]),
               residual[i] * levelled[i]});
    }
    blocks.fits.push_back(fit);
  }
  BlockFits best = blocks;
  while (blocks.fits.size() > 1) {
    blocks = blocks.doubled();
    best = blocks.penalised_fit(tone.noise_variance) >= best.penalised_fit(tone.noise_variance)
               ? blocks
               : best;
  }
  std::vector<std::complex<double>> amplitudes;
  for (std::size_t k = 0; k < best.fits.size(); ++k) {
    SineFit fit = best.fits[k];  // its neighbours help out where it has few samples
    const double missing = std::max(1 - fit.n / static_cast<double>(best.width), 0.0);
    fit.add(best.fits[k - std::min<std::size_t>(k, 1)], missing);
    fit.add(best.fits[std::min(k + 1, best.fits.size() - 1)], missing);
    amplitudes.push_back(std::conj(fit.amplitude()));
  }
  Column values(residual.size());
  carrier = 1;
  // The amplitude goes straight from the middle of each block to the middle of the next.
  for (std::size_t k = 0, i = 0; k <= amplitudes.size(); ++k) {
    std::complex<double> amplitude = amplitudes[k - std::min<std::size_t>(k, 1)];
    const auto change = (amplitudes[std::min(k, amplitudes.size() - 1)] - amplitude) /
                        static_cast<double>(best.width);
    for (; i < std::min(k * best.width + best.width / 2, values.size()) ||
           (k == amplitudes.size() && i < values.size());
         ++i, carrier = times(carrier, turn)) {
      values[i] = times(amplitude, carrier).real();
      amplitude += change;
    }
  }
  return values;
}

/// In a sweep of a few cycles, hum makes no clear peak. But its frequency is known.
std::optional<Tone> brief_hum(const Column& residual, const StairNumbers& stairs, double interval) {
  constexpr double most_brief_cycles = 32;
  const auto n = static_cast<double>(residual.size());
  const double variance = mean_square(residual);
  std::optional<Tone> best;
  double least = variance * (1 - least_prominence / n);
  for (const double mains : {50, 60}) {
    const Tone tone{mains * interval, n * variance};  // so noisy that it is taken to be steady
    if (const double cycles = n * tone.frequency; cycles >= 1 && cycles < most_brief_cycles) {
      Column rest = residual;
      subtract(rest, follow(tone, residual, stairs));
      detrend_stairs(rest, stairs);
      best = mean_square(rest) < least ? tone : best;
      least = std::min(least, mean_square(rest));
    }
  }
  return best;
}

}  // namespace

StairNumbers::StairNumbers(const Staircase& bridged, const Staircase& whole,
                           const std::vector<Artefact>& artefacts)
    : of_sample(bridged.back().end), places(bridged.size() + whole.size()) {
  for (std::size_t k = 0; k < bridged.size(); ++k) {
    std::fill_n(&of_sample[bridged[k].begin], bridged[k].size(), k);
  }
  auto stair = whole.begin();
  for (const Artefact& artefact : artefacts) {
    for (std::size_t i = artefact.begin; i < artefact.end; ++i) {
      stair = std::find_if(stair, whole.end(), [&](const Stair& one) { return one.end > i; });
      of_sample[i] = static_cast<std::uint32_t>(std::ssize(bridged) + (stair - whole.begin()));
    }
  }
  for (std::size_t begin = 0, end = 0; begin < of_sample.size(); begin = end) {
    for (end = begin; end < of_sample.size() && of_sample[end] == of_sample[begin]; ++end) {
    }
    const auto n = static_cast<double>(end - begin);
    places[of_sample[begin]].add(
        {.n = n, .mean_x = static_cast<double>(begin + end - 1) / 2, .xx = n * (n * n - 1) / 12});
  }
}

Column find_ripple(std::span<const double> values, const StairNumbers& stairs, double floor,
                   double interval) {
  Column residual(values.begin(), values.end());
  detrend_stairs(residual, stairs);
  Column ripple;
  for (int count = 0; count < most_tones; ++count) {
    std::optional<Tone> tone = count == 0 ? brief_hum(residual, stairs, interval) : std::nullopt;
    const bool is_mains = tone.has_value();
    tone = tone ? tone : strongest_tone(residual, floor);
    if (!tone) {
      break;
    }
    const Column wave = follow(*tone, residual, stairs);
    if (is_mains || goes_on_at_rest(wave, residual)) {
      ripple.resize(wave.size());
      add(ripple, wave);
    }
    subtract(residual, wave);
    detrend_stairs(residual, stairs);
  }
  return ripple;
}

Column find_slow_sine(std::span<const double> values, double interval) {
  const StairNumbers one_stair({{{0, values.size()}}}, {}, {});
  Column residual(values.begin(), values.end());
  detrend_stairs(residual, one_stair);
  const std::optional<Tone> tone = strongest_tone(residual, 0);
  if (!tone || tone->frequency >= slowest_hum * interval) {
    return {};
  }
  Column sine = follow(*tone, residual, one_stair);
  return mean_square(sine) > least_stimulus_share * mean_square(residual) ? sine : Column{};
}

}  // namespace nwbstim::comparison
