// Inference for a measured trace, which a description has to give to within its noise.
#include "infer/readings.hpp"
#include "infer/recording.hpp"
#include "infer/segments.hpp"
#include "infer/settle.hpp"
#include "infer/tones.hpp"
#include "infer/wave_search.hpp"
#include "infer/waves.hpp"

namespace nwbstim::inference {
namespace {

/// A running median cuts into a pulse of half its width, which then looks peaked. Against the
/// level on both sides it does not.
bool is_pulse(const Artefact& artefact, const Measurement& measurement) {
  const std::size_t pad = 2 * artefact.size();
  if (artefact.size() < 16 || artefact.begin < pad ||
      artefact.end + pad > measurement.values.size()) {
    return false;
  }
  const auto near =
      std::span(measurement.values).subspan(artefact.begin - pad, artefact.size() + 2 * pad);
  Column before(near.begin(), near.begin() + static_cast<std::ptrdiff_t>(artefact.size()));
  Column after(near.end() - static_cast<std::ptrdiff_t>(artefact.size()), near.end());
  const double level = (median(before) + median(after)) / 2;
  Column rest(near.size());
  std::ranges::transform(near, rest.begin(), [&](double value) { return value - level; });
  return std::abs(median(before) - level) < artefact.peak / 8 &&
         std::ranges::none_of(
             find_artefacts(rest, measurement.noise.sigma, measurement.interval),
             [&](const Artefact& again) {
               return again.overlaps({pad, pad + artefact.size()}) &&
                      again.peak > artefact.peak / 2;
             });
}

Measurement measure(Column values, double interval, const Interference& hum = {}) {
  hum.subtract_from(values);
  Measurement result{.values = std::move(values), .interval = interval};
  const Column rest = without_trend(result.values, interval);
  result.noise =
      estimate_noise(without_artefacts(result.values, find_large_artefacts(rest, interval)));
  hum.add_to(result.noise);
  result.artefacts = find_artefacts(rest, result.noise.sigma, interval);
  std::erase_if(result.artefacts,
                [&](const Artefact& artefact) { return is_pulse(artefact, result); });
  result.clean = without_artefacts(result.values, result.artefacts);
  if (const Noise noise = estimate_noise(result.clean); noise.sigma > 0) {
    result.noise = noise;
    hum.add_to(result.noise);
  }
  return result;
}

/// What the segments leave, where there are any.
Column left_by(const std::vector<Segment>& segments, const Column& values) {
  Column rest(values.size(), NAN);
  for (const Segment& segment : segments) {
    for (std::size_t i = segment.begin; i < segment.end; ++i) {
      rest[i] = values[i] - segment.at(i);
    }
  }
  return rest;
}

/// The stretches between the jumps among the segments.
std::vector<Stretch> between_jumps(const std::vector<Segment>& segments, double sigma) {
  std::vector<Stretch> cells;
  for (std::size_t k = 0; k < segments.size(); ++k) {
    const std::size_t at = segments[k].begin;
    if (k > 0 && at < segments[k - 1].end + 8 &&
        std::abs(segments[k].at(at) - segments[k - 1].at(at)) < 2 * sigma) {
      cells.back().end = segments[k].end;
    } else {
      cells.push_back(segments[k]);
    }
  }
  for (Stretch& cell : cells) {
    const std::size_t lead = std::min<std::size_t>(cell.size() / 2, 24);
    cell = {cell.begin + lead, cell.end - lead / 2};
  }
  return cells;
}

/// An artefact's samples count as noise.
double cost_of(const Measurement& measurement, double penalty) {
  double cost = 0;
  for (const Segment& segment : best_segments(measurement)) {
    cost += segment.squares() + (segment.sloped ? 1.5 : 1) * penalty;
  }
  return cost + square(measurement.noise.sigma) *
                    static_cast<double>(std::ranges::count_if(
                        measurement.clean, [](double v) { return std::isnan(v); }));
}

/// Hum hides steps, and steps pass for hum. So the hum is found once roughly, and once more in what
/// the steps then leave.
Measurement without_hum(const Column& values, double interval) {
  const auto spikes = find_large_artefacts(without_trend(values, interval), interval);
  const Measurement rough =
      measure(values, interval, find_interference(without_artefacts(values, spikes), interval));
  auto segments = lasting_segments(best_segments(rough), rough, rough.noise.drift() / 2);
  const Column clean = without_artefacts(values, rough.artefacts);
  const Interference hum = find_interference(left_by(segments, clean), interval);
  Measurement fine = measure(values, interval, hum);
  const auto cells = between_jumps(segments, rough.noise.sigma);
  if (Interference brief = fit_brief_hum(fine.clean, cells, interval); !brief.values.empty()) {
    brief.amplitude = hum.amplitude;
    Measurement finer = measure(fine.values, interval, brief);
    const double penalty = segment_penalty(finer);
    if (cost_of(finer, penalty) + penalty / 3 < cost_of(fine, penalty)) {
      fine = std::move(finer);
      segments = lasting_segments(best_segments(fine), fine, fine.noise.drift());
    }
  }
  // Many edges make the noise look larger than it is.
  Noise left = estimate_noise(left_by(segments, fine.clean));
  hum.add_to(left);
  if (left.sigma > 0 && left.long_run < fine.noise.long_run) {
    fine.noise.sigma = std::max(left.sigma, fine.noise.sigma / 4);
    fine.noise.long_run = std::max(left.long_run, fine.noise.long_run / 4);
  }
  fine.unevenness = std::min(left.wander, fine.noise.wander);
  return fine;
}

/// An edge stays on the sample where it was found, and a corner near there. Their doubts only
/// served to tell which terms are alike.
void sharpen(Term& term, const Clock& clock) {
  for (Moment* moment : {&term.start, &term.end, &term.turn}) {
    const bool is_corner = term.form == Form::ramp || term.form == Form::triangle_wave;
    const double margin =
        is_corner && moment->width() > 40 * clock.interval() ? moment->width() / 4 : 0;
    *moment = Moment::around(moment->best, std::max(margin, 0.501 * clock.interval()));
  }
  for (Term& part : term.parts) {
    sharpen(part, clock);
  }
}

/// Runs of segments that are too many and too brief or too steep to be steps.
std::vector<Stretch> restless_runs(const std::vector<Segment>& segments) {
  std::vector<Stretch> runs;
  for (std::size_t first = 0, end = 0; first < segments.size(); first = end + 1) {
    const auto is_restless_one = [&](std::size_t i) {
      return segments[i].sloped || segments[i].size() < 24 ||
             (i > first && i + 1 < segments.size() && segments[i + 1].sloped &&
              segments[i].size() < 2 * segments[i + 1].size());
    };
    for (end = first; end < segments.size() && is_restless_one(end); ++end) {
    }
    if (end - first >= 5) {
      runs.push_back({segments[first].begin, segments[end - 1].end});
    }
  }
  return runs;
}

/// Whether the segments merely follow a wandering baseline. Below 1.5 σ a step cannot be told from
/// that. Up to 3 σ it can: it leaves noise alone, whereas what segments leave of drift still
/// wanders.
bool is_only_drift(const std::vector<Segment>& segments, const Measurement& measurement) {
  double low = INFINITY;
  double high = -low;
  for (const Segment& segment : segments) {
    low = std::min({low, segment.at(segment.begin), segment.at(segment.end - 1)});
    high = std::max({high, segment.at(segment.begin), segment.at(segment.end - 1)});
  }
  if (const double span = (high - low) / measurement.noise.sigma; span < 1.5 || span >= 3) {
    return span < 1.5;
  }
  constexpr std::size_t blocks = 32;
  const Column rest = left_by(segments, measurement.clean);
  double chi_square = 0;
  for (std::size_t k = 0; k < blocks; ++k) {
    double sum = 0;
    double n = 0;
    for (std::size_t i = rest.size() * k / blocks; i < rest.size() * (k + 1) / blocks; ++i) {
      sum += std::isnan(rest[i]) ? 0 : rest[i];
      n += std::isnan(rest[i]) ? 0 : 1;
    }
    chi_square += n == 0 ? 0 : square(sum) / n / square(measurement.noise.sigma);
  }
  return chi_square > 1.3 * blocks;
}

class MeasuredInference {
 public:
  explicit MeasuredInference(const Recording& recording)
      : recording_(recording),
        clock_(recording.clock),
        measurement_(without_hum(recording.values, clock_.interval())),
        segments_(best_segments(measurement_)) {}

  std::optional<Inference> run() {
    if (segments_.empty() || !(measurement_.noise.sigma > 0)) {
      return std::nullopt;
    }
    if (is_only_drift(segments_, measurement_)) {
      if (auto level = describe_pieces(pieces_for(3)); fits(level)) {
        return level;
      }
    }
    std::optional<Inference> straight = describe_segments();
    const std::vector<Stretch> runs = restless_runs(segments_);
    if (fits(straight) && (runs.empty() || is_brief(*straight))) {
      return straight;
    }
    if (take_waves(runs)) {
      if (auto waved = describe_segments(); fits(waved) && is_brief(*waved)) {
        return waved;
      }
    }
    auto sampled = with_samples();
    return fits(sampled) || !fits(straight) ? sampled : straight;
  }

 private:
  static bool fits(const std::optional<Inference>& result) {
    return result && result->fit.verdict != Verdict::mismatch;
  }
  static bool is_brief(const Inference& result) {
    const auto& components = result.stimulus.components();
    return components.size() <= 16 && std::ranges::none_of(components, [](const Component& c) {
             return c.type().name == "piecewise";
           });
  }

  [[nodiscard]] std::vector<Target> targets_of(const std::vector<Piece>& pieces) const {
    std::vector<Target> targets;
    for (const Piece& piece : pieces) {
      const bool waves =
          std::ranges::any_of(waves_, [&](auto& w) { return w.support.overlaps(piece); });
      const std::size_t n = waves              ? std::min<std::size_t>(piece.size(), 61)
                            : piece.slope != 0 ? 2
                                               : 1;
      for (std::size_t k = 0; k < n && !piece.curved; ++k) {
        const std::size_t i = piece.begin + piece.size() * (2 * k + 1) / (2 * n);
        double value = piece.at(clock_.time(i), clock_);
        for (const Wave& wave : waves_) {
          value += wave.support.overlaps({i, i + 1}) ? wave.at(clock_.time(i)) : 0;
        }
        const double error =
            waves ? std::max(piece.error, measurement_.noise.sigma / 8) : piece.error;
        targets.push_back({i, value, error * std::sqrt(static_cast<double>(n))});
      }
    }
    return targets;
  }

  /// The shortest reading that fits, or else the best guess.
  [[nodiscard]] std::optional<Inference> describe_pieces(const std::vector<Piece>& pieces) const {
    constexpr std::size_t most_readings = 3;
    Terms waves;
    for (const Wave& wave : waves_) {
      waves.push_back(to_term(wave, clock_, measurement_.noise.sigma));
    }
    std::vector<Terms> readings = readings_of(pieces, waves, clock_);
    readings.resize(std::min(readings.size(), most_readings));
    readings.push_back(literal_reading(pieces, waves, clock_));
    const std::vector<Target> targets = targets_of(pieces);
    std::optional<Inference> result;
    for (Terms& terms : readings) {
      for (Term& term : terms) {
        sharpen(term, clock_);
      }
      if (!fits(result) && settle(terms, targets, clock_, Goal::measured)) {
        std::erase_if(terms,
                      [](const Term& term) {  // after the fit, so that it shifts no amplitude
                        return term.form == Form::holding && term.amplitude.is_zero();
                      });
        result = recording_.judge(terms, pieces);
      }
    }
    return result;
  }

  [[nodiscard]] std::vector<Piece> pieces_for(double drift_share) const {
    const double drift = drift_share * measurement_.noise.drift();
    return place_edges(lasting_segments(segments_, measurement_, drift), measurement_, clock_);
  }

  [[nodiscard]] std::optional<Inference> describe_segments() const {
    const std::vector<Piece> pieces = pieces_for(0.8);
    std::optional<Inference> result = describe_pieces(pieces);
    if (fits(result)) {
      return result;
    }
    const std::vector<Piece> finer = pieces_for(0.4);
    return finer.size() > pieces.size() ? describe_pieces(finer) : result;
  }

  bool take_waves(const std::vector<Stretch>& runs) {
    constexpr std::size_t most_runs = 16;
    Column rest = measurement_.values;
    const double tolerance = 4.5 * measurement_.noise.sigma;
    const WaveFitter fitter(rest, clock_, tolerance, 0);
    for (const Stretch& run : std::span(runs).first(std::min(runs.size(), most_runs))) {
      if (!waves_.empty() && waves_.back().support.end > run.begin + run.size() / 2) {
        continue;
      }
      for (Wave& wave : search_waves(fitter, run, {})) {
        for (std::size_t i = wave.support.begin; i < wave.support.end; ++i) {
          rest[i] -= wave.at(clock_.time(i));
        }
        waves_.push_back(std::move(wave));
      }
    }
    for (Wave& wave : waves_) {
      choose_ends(wave, rest, clock_, tolerance);
    }
    if (!waves_.empty()) {
      measurement_ = measure(std::move(rest), clock_.interval());
      segments_ = best_segments(measurement_);
    }
    return !waves_.empty() && !segments_.empty();
  }

  /// Keeps as samples the runs of brief pieces, and then each piece in which stimulus is left.
  [[nodiscard]] std::optional<Inference> with_samples() const {
    constexpr int most_rounds = 6;
    std::vector<Piece> pieces = pieces_for(0.9);
    for (const Stretch& run : restless_runs(lasting_segments(segments_, measurement_, 0))) {
      pieces = with_curve(pieces, run, clock_);
    }
    for (int round = 0; round < most_rounds; ++round) {
      std::optional<Inference> result = describe_pieces(pieces);
      if (!result || fits(result) || !result->fit.departure) {
        return result;
      }
      pieces = with_curve(pieces, recording_.around(*result->fit.departure, round), clock_);
    }
    return std::nullopt;
  }

  const Recording& recording_;
  const Clock& clock_;
  Measurement measurement_;
  std::vector<Segment> segments_;
  Waves waves_;
};

}  // namespace

std::optional<Inference> infer_measured(const Recording& recording) {
  std::optional<Inference> result = MeasuredInference(recording).run();
  return result && result->fit.verdict != Verdict::mismatch ? result : std::nullopt;
}

}  // namespace nwbstim::inference
