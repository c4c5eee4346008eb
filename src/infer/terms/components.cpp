// Turns terms into components: this is where times become round numbers.
#include <fmt/core.h>

#include <map>
#include <nwbstim/shapes.hpp>

#include "infer/terms/terms.hpp"

namespace nwbstim::inference {
namespace {

/// The share of a number that a few operations in float64 lose, and that a sum of a fitted level
/// and a fitted rise does.
constexpr double product_error = 1e-14;
constexpr double sum_error = 1e-13;
/// A fraction of two digits, such as 0.25, is as likely to have been typed as any time.
constexpr int typed_fraction_grade = 2;

/// Without the last digits that arithmetic on round numbers leaves.
double tidy(double value, double scale) {
  return roundest(value, product_error * std::abs(scale)).value;
}

class Builder {
 public:
  Builder(const Term& term, const Clock& clock, double origin)
      : term_(term),
        clock_(clock),
        start_time_(clock.choose(term.start - origin).value),
        start_(origin + start_time_) {}

  [[nodiscard]] Component build() const {
    const double amplitude = term_.amplitude.value;
    switch (term_.form) {
      case Form::holding:
        return Offset{.amplitude = amplitude};
      case Form::pulse:
        return at_start(SquarePulse{.duration = duration(), .amplitude = amplitude});
      case Form::ramp:
        return at_start(Ramp{
            .duration = duration(), .slope = term_.slope.value, .initial_amplitude = amplitude});
      case Form::triangle_wave:
        return at_start(TriangleWave{.duration = cycles_duration(),
                                     .amplitude = amplitude,
                                     .frequency = frequency(),
                                     .rise_fraction = turn_fraction()});
      case Form::square_wave:
        return at_start(SquareWave{.duration = cycles_duration(),
                                   .amplitude = amplitude,
                                   .frequency = frequency(),
                                   .duty_cycle = turn_fraction()});
      case Form::biphasic:
        return biphasic();
      case Form::series:
        return series();
      case Form::polyline:
        return polyline();
      case Form::repeat:
        return term_.is_train() ? train() : repeat();
      default:
        return wave();
    }
  }

 private:
  template <class T>
  [[nodiscard]] Component at_start(T shape) const {
    shape.start_time = start_time_;
    return shape;
  }

  [[nodiscard]] double since(double time, const TimeEstimate& moment) const {
    return clock_.choose(moment - time).value;
  }
  [[nodiscard]] double duration() const { return since(start_, term_.end); }
  [[nodiscard]] double frequency() const { return tidy(1 / term_.period, 1 / term_.period); }

  [[nodiscard]] double cycles_duration() const {
    const double whole = static_cast<double>(term_.count) * term_.period;
    return term_.cut_short ? duration() : tidy(whole, whole);
  }

  [[nodiscard]] double turn_fraction() const {
    const TimeEstimate turn = term_.turn - start_;
    const RoundNumber time = clock_.choose(turn);
    const RoundNumber fraction =
        roundest(turn.best / term_.period, turn.low / term_.period, turn.high / term_.period);
    const bool by_fraction = fraction.grade <= std::max(typed_fraction_grade, time.grade);
    return std::clamp(by_fraction ? fraction.value : tidy(time.value / term_.period, 1), 0.0, 1.0);
  }

  [[nodiscard]] Component wave() const {
    const double amplitude = term_.amplitude.value;
    const double first = std::max(term_.frequency, 0.0);
    const double length = duration();
    if (term_.form == Form::sine) {
      return at_start(SineWave{.duration = length,
                               .amplitude = amplitude,
                               .frequency = first,
                               .initial_phase = term_.phase});
    }
    if (term_.form == Form::chirp) {
      return at_start(Chirp{.duration = length,
                            .amplitude = amplitude,
                            .initial_frequency = first,
                            .dfdt = term_.chirp,
                            .initial_phase = term_.phase});
    }
    return at_start(ExponentialChirp{.duration = length,
                                     .amplitude = amplitude,
                                     .initial_frequency = first,
                                     .final_frequency = term_.chirp,
                                     .initial_phase = term_.phase});
  }

  [[nodiscard]] Component biphasic() const {
    const Term& first = term_.parts.front();
    const Term& second = term_.parts.back();
    const double phase = since(start_, first.end);
    const double gap = first.end.overlaps(second.start) ? 0 : since(start_ + phase, second.start);
    const bool symmetric = term_.amplitude.value != 0;
    const TimeEstimate rest = second.end - (start_ + phase + gap);
    return at_start(BiphasicPulse{
        .phase_duration = phase,
        .amplitude = symmetric ? term_.amplitude.value : first.amplitude.value,
        .gap = gap,
        .second_amplitude = symmetric ? -term_.amplitude.value : second.amplitude.value,
        .second_phase_duration =
            rest.overlaps(TimeEstimate::around(phase, 0)) ? phase : since(0, rest)});
  }

  [[nodiscard]] Component series() const {
    PulseSeries series;
    for (const Term& pulse : term_.parts) {
      const double time = series.times.empty() ? 0 : since(start_, pulse.start);
      const TimeEstimate length = pulse.end - (start_ + time);
      const bool as_before = !series.times.empty() &&
                             length.overlaps(TimeEstimate::around(series.durations.back(), 0));
      series.times.push_back(time);
      series.durations.push_back(as_before ? series.durations.back() : since(0, length));
      series.amplitudes.push_back(term_.amplitude.value != 0 ? term_.amplitude.value
                                                             : pulse.amplitude.value);
    }
    return at_start(std::move(series));
  }

  [[nodiscard]] Component polyline() const {
    const bool holds =
        std::ranges::all_of(term_.parts, [](const Term& part) { return part.form == Form::pulse; });
    Piecewise line{.interpolation = holds ? "hold" : "linear", .duration = duration()};
    const auto add = [&](double time, double value) {
      if (line.times.empty() || time != line.times.back() || value != line.values.back()) {
        line.times.push_back(line.times.empty() ? 0 : std::max(time, line.times.back()));
        line.values.push_back(value);
      }
    };
    for (const Term& part : term_.parts) {
      const double from = since(start_, part.start);
      add(from, part.amplitude.value);
      if (!holds) {
        const auto [time, value] = last_point(part, from);
        add(time, value);
      }
    }
    return at_start(std::move(line));
  }

  /// Many rigs have a ramp reach its goal on its last sample, not at its end.
  [[nodiscard]] std::pair<double, double> last_point(const Term& part, double from) const {
    const double end = since(start_, part.end);
    const double rise = part.slope.value * (end - from);
    const double margin = sum_error * (std::abs(rise) + std::abs(part.amplitude.value));
    const RoundNumber at_end = roundest(part.amplitude.value + rise, margin);
    const RoundNumber at_last =
        roundest(part.amplitude.value + rise - part.slope.value * clock_.interval(), margin);
    return at_last.grade < at_end.grade
               ? std::pair{tidy(end - clock_.interval(), end), at_last.value}
               : std::pair{end, at_end.value};
  }

  [[nodiscard]] Component train() const {
    const Term& pulse = term_.parts.front();
    return at_start(PulseTrain{
        .n_pulses = term_.count,
        .pulse_duration = std::min(since(start_, pulse.end), term_.period),
        .interpulse_interval = term_.period,
        .amplitude = pulse.amplitude.value,
        .duration = term_.cut_short ? std::optional<Seconds>(duration()) : std::nullopt});
  }

  [[nodiscard]] Component repeat() const {
    std::vector<Component> children;
    children.reserve(term_.parts.size());
    for (const Term& part : term_.parts) {
      children.push_back(to_component(part, clock_, start_));
    }
    return at_start(Repeat{.count = term_.count,
                           .interval = term_.period,
                           .components = with_names(std::move(children))});
  }

  const Term& term_;
  const Clock& clock_;
  double start_time_;  // on the parent's clock
  double start_;       // from the first sample
};

std::string plain_name(const Component& component) {
  static const std::map<std::string, std::string, std::less<>> names{
      {"offset", "holding"},         {"square_pulse", "step"},
      {"pulse_train", "train"},      {"pulse_series", "pulses"},
      {"sine_wave", "sine"},         {"exponential_chirp", "chirp"},
      {"triangle_wave", "triangle"}, {"repeat", "motif"},
      {"piecewise", "waveform"},     {"square_wave", "square wave"},
      {"sampled", "samples"},        {"biphasic_pulse", "biphasic pulse"}};
  const auto found = names.find(component.type().name);
  return found != names.end() ? found->second : component.type().name;
}

}  // namespace

Component to_component(const Term& term, const Clock& clock, double origin) {
  return Builder(term, clock, origin).build();
}

std::vector<Component> with_names(std::vector<Component> components) {
  std::ranges::stable_sort(components, {}, &Component::start_time);
  std::map<std::string, int> used;
  for (Component& component : components) {
    const std::string name = plain_name(component);
    const int number = ++used[name];
    component = component.with_name(number == 1 ? name : fmt::format("{} {}", name, number));
  }
  return components;
}

}  // namespace nwbstim::inference
