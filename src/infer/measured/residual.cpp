#include "infer/measured/residual.hpp"

#include "infer/measured/drift.hpp"
#include "infer/measured/excuses.hpp"
#include "infer/measured/hum.hpp"
#include "infer/measured/tones.hpp"
#include "infer/measured/wakes.hpp"

namespace nwbstim::inference {
namespace {

/// Of the millions of means that are looked at, noise takes none this many standard errors out.
constexpr double significant = 6;

double typical_size(const Column& values) {
  Column sizes;
  for (std::size_t i = 0; i < values.size(); i += 1 + values.size() / 4001) {
    if (!std::isnan(values[i])) {
      sizes.push_back(std::abs(values[i]));
    }
  }
  return median(sizes);
}

class Examination {
 public:
  Examination(std::span<const double> recorded, std::span<const double> described, double interval,
              const Tolerance& tolerance)
      : recorded_(recorded), described_(described), interval_(interval), tolerance_(tolerance) {}

  Finding run() {
    subtract(0);
    const std::vector<Artefact> large = find_large_artefacts(residual_, interval_);
    noise_ = estimate_noise(without(large));
    jumps_ = jumps_of(described_, residual_, noise_.sigma);
    if (const std::size_t lag = common_lag(jumps_, residual_, interval_); lag > 0) {
      subtract(lag);
    }
    excused_ = excused_by_slopes(described_, noise_.sigma, interval_);
    excuse_edges(excused_, jumps_, lag_, interval_);
    if (static_cast<double>(size()) * interval_ < 1) {  // too brief for all of it to show as steady
      subtract_hum(large);
    }
    const Interference hum = find_interference(without(large), interval_);
    hum.subtract_from(residual_);
    const std::vector<Artefact> artefacts = spikes();
    subtract_wakes(artefacts, residual_, noise_.sigma, interval_);
    const Column clean = without(artefacts);
    noise_ = estimate_noise(clean);
    if (!is_noise()) {
      return {};
    }
    hum.add_to(noise_);
    noise_.wander = estimate_wander(clean, {{{0, size()}}}, noise_);
    excuse_wakes(excused_, artefacts, noise_.sigma, interval_);
    std::optional<Stretch> left = earlier(biased_stretch(clean), loud_stretch(clean, artefacts));
    left = earlier(left, absent_pulse());
    // The wakes of regular spikes make a tone too, but are gone by now.
    const auto has_wave = [&](const Interference& tones) {
      return tones.other_tone > 1.2 * noise_.sigma;
    };
    const bool everywhere =
        (has_wave(hum) && has_wave(find_interference(clean, interval_))) || follows_description();
    return {true, !left && everywhere ? Stretch{0, size()} : left};
  }

 private:
  [[nodiscard]] std::size_t size() const { return recorded_.size(); }
  [[nodiscard]] double change(std::size_t i) const { return change_at(described_, i); }
  static std::optional<Stretch> earlier(std::optional<Stretch> a, std::optional<Stretch> b) {
    return !a || (b && b->begin < a->begin) ? b : a;
  }

  /// The residual against the description `lag` samples earlier. Where a `sampled` component
  /// copies the noise there is none to judge.
  void subtract(std::size_t lag) {
    lag_ = lag;
    residual_ = unclipped(recorded_, interval_);
    for (std::size_t i = 0; i < size(); ++i) {
      residual_[i] -= described_[i - std::min(i, lag)];
    }
    for (std::size_t begin = 0, end = 0; begin < size(); begin = end + 1) {
      std::size_t turns = 0;
      for (end = begin;
           end < size() && std::abs(recorded_[end] - described_[end]) <= tolerance_.floor; ++end) {
        turns += change(end) * change(end + 1) < 0 ? 1 : 0;
      }
      if (turns >= 4) {
        std::fill(&residual_[begin], residual_.data() + std::min(end + lag, size()), NAN);
      }
    }
  }

  [[nodiscard]] double beyond_excuse(double residual, std::size_t i) const {
    return std::abs(residual) < excused_[i] ? 0 : residual - std::copysign(excused_[i], residual);
  }

  [[nodiscard]] std::vector<Artefact> spikes() const {
    Column rest(size());
    for (std::size_t i = 0; i < size(); ++i) {
      rest[i] = beyond_excuse(residual_[i], i);
    }
    return find_artefacts(rest, noise_.sigma, interval_);
  }

  [[nodiscard]] Column without(const std::vector<Artefact>& artefacts) const {
    return without_artefacts(residual_, artefacts);
  }

  /// Stimulus that is left would pass for hum, and so seem to be everywhere. The fit thus leaves
  /// out outliers, and counts only if it leaves about noise.
  void subtract_hum(const std::vector<Artefact>& artefacts) {
    Column quiet = without(artefacts);
    const double limit = 4 * typical_size(quiet) + 4 * noise_.sigma;
    for (std::size_t i = 0; i < size(); ++i) {
      quiet[i] = excused_[i] > 8 * noise_.sigma || std::abs(quiet[i]) > limit ? NAN : quiet[i];
    }
    const Interference hum{fit_hum(quiet, {{{0, size()}}}, interval_)};
    hum.subtract_from(quiet);
    if (typical_size(quiet) < 2 * noise_.sigma) {
      hum.subtract_from(residual_);
    }
  }

  /// Rounding to counts is not noise, and noise does not fall silent.
  [[nodiscard]] bool is_noise() const {
    return tolerance_.is_below(noise_.sigma) && noise_.quietest > noise_.sigma / 12;
  }

  /// Sums over blocks of 1, 2, 4, … samples, each overlapping the next by half.
  [[nodiscard]] std::optional<Stretch> biased_stretch(const Column& clean) const {
    struct Block {
      double n, sum, excused, level;
      Block operator+(const Block& b) const {
        return {n + b.n, sum + b.sum, excused + b.excused, level + b.level};
      }
    };
    const auto [low, high] = range_of(described_);
    std::vector<Block> blocks(size());
    for (std::size_t i = 0; i < size(); ++i) {
      const double level = std::min(std::abs(described_[i]), high - low);
      blocks[i] = std::isnan(clean[i]) ? Block{} : Block{1, clean[i], excused_[i], level};
    }
    std::optional<Stretch> first;
    for (std::size_t width = 1; blocks.size() > 1; width *= 2) {
      // An amplifier's gain is right to 1%, which only a level that lasts can show.
      const double gain_error = static_cast<double>(2 * width) * interval_ > 0.02 ? 0.01 : 0;
      const auto is_biased = [&](std::size_t k) {
        const Block both = blocks[k] + blocks[k + 1];
        const double bias =
            std::abs(both.sum) - both.excused - gain_error * both.level - both.n * noise_.drift();
        return bias > 0 && bias > both.n * significant * noise_.error(both.n);
      };
      std::size_t k = 0;
      for (; k + 1 < blocks.size() && !is_biased(k); ++k) {
      }
      Stretch found{k * width, k * width};
      for (; k + 1 < blocks.size() && is_biased(k); ++k) {
        found.end = std::min((k + 2) * width, size());
      }
      if (!found.empty() && (!first || found.end <= first->begin)) {  // finer ones say it better
        first = found;
      } else if (!found.empty() && found.overlaps(*first) && found.end > first->end + 2 * width) {
        first->end = found.end - width;
      }
      for (k = 0; 2 * k < blocks.size(); ++k) {
        blocks[k] = blocks[2 * k] + (2 * k + 1 < blocks.size() ? blocks[2 * k + 1] : Block{});
      }
      blocks.resize(k);
    }
    return first;
  }

  /// Fast waves and added noise average to nothing, but are loud, or look like a run of artefacts.
  [[nodiscard]] std::optional<Stretch> loud_stretch(const Column& clean,
                                                    const std::vector<Artefact>& artefacts) const {
    std::optional<Stretch> first;
    for (const Artefact& artefact : artefacts) {
      first = artefact.is_too_long(interval_) ? earlier(first, artefact) : first;
    }
    const std::size_t block = samples_in(20e-3, interval_, 256, 1e6);
    const double spread =
        2 * noise_.sigma * (1 + noise_.error(static_cast<double>(block)) / noise_.sigma);
    for (std::size_t at = 0; at + block <= size(); at += block) {
      std::size_t loud = 0;
      LineFit level;
      for (std::size_t i = at; i < at + block; ++i) {
        level.add({std::isnan(clean[i]) ? 0.0 : 1.0, 0, beyond_excuse(clean[i], i)});
      }
      for (std::size_t i = at; i < at + block; ++i) {
        loud += std::abs(beyond_excuse(residual_[i] - level.mean_y, i)) > spread ? 1 : 0;
      }
      if (2 * loud > block) {
        return earlier(first, Stretch{at, at + block});
      }
    }
    return first;
  }

  /// A brief pulse lies wholly where its own edges excuse much, so it is looked for by itself.
  [[nodiscard]] std::optional<Stretch> absent_pulse() const {
    for (std::size_t k = 1; k < jumps_.size(); ++k) {
      const Jump& up = jumps_[k - 1];
      const Stretch pulse{up.at + lag_, jumps_[k].at + lag_};
      if (pulse.size() > 32 || pulse.end > size() || up.height * jumps_[k].height > 0) {
        continue;
      }
      const double height = std::min(std::abs(up.height), std::abs(jumps_[k].height));

      Column missing;
      for (std::size_t i = pulse.begin; i < pulse.end; ++i) {
        missing.push_back(std::isnan(residual_[i]) ? 0
                                                   : -residual_[i] * std::copysign(1, up.height));
      }
      const double typical = median(missing);
      const double error = noise_.error(static_cast<double>(pulse.size()));
      if (typical > 0.6 * height + 3 * error && typical < 1.4 * height + 3 * error) {
        return pulse;
      }
    }
    return std::nullopt;
  }

  /// Described noise or a wave that is not in the samples, or not at that size, comes back in the
  /// residual.
  [[nodiscard]] bool follows_description() const {
    LineFit fit;
    for (std::size_t i = 1; i < size(); ++i) {
      const double step = recorded_[i] - recorded_[i - 1] - change(i);
      if (change(i) != 0 && !std::isnan(step + residual_[i] + residual_[i - 1]) &&
          std::abs(step) < 8 * noise_.sigma) {
        fit.add(change(i), step);
      }
    }
    return fit.n >= std::max(64.0, static_cast<double>(size()) / 8) &&
           square(fit.xy) > 0.3 * fit.xx * fit.yy;
  }

  std::span<const double> recorded_;
  std::span<const double> described_;
  double interval_;
  const Tolerance& tolerance_;
  Column residual_;
  Column excused_;  // how much of each residual edges and artefacts may account for
  std::vector<Jump> jumps_;
  Noise noise_;
  std::size_t lag_ = 0;
};

}  // namespace

Finding examine_residual(std::span<const double> recorded, std::span<const double> described,
                         double interval, const Tolerance& tolerance) {
  return is_restless(recorded, interval)
             ? Examination(recorded, described, interval, tolerance).run()
             : Finding{};
}

}  // namespace nwbstim::inference
