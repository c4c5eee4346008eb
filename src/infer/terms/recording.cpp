// The last step for any candidate: its terms become components, its curves are copied as samples,
// and the whole is compared with the trace.
#include "infer/terms/recording.hpp"

#include <numeric>
#include <nwbstim/limits.hpp>
#include <nwbstim/rounding.hpp>
#include <nwbstim/shapes.hpp>

#include "compare/statistics.hpp"

namespace nwbstim::inference {
namespace {

/// In intervals, how far the start of copied samples may be rounded. That shifts none of them.
constexpr double sample_start_margin = 1e-7;
/// In intervals. Where two samples are further apart, one is missing between them.
constexpr double longest_unbroken_interval = 1.5;
/// A sum of two round times keeps so many digits, which drops what float64 adds.
constexpr int time_digits = 14;
/// In samples, the margin around a departure. After it, the margin grows fourfold in each round.
constexpr std::size_t departure_margin = 16;

double peak_of(std::span<const double> values) {
  double peak = 0;
  for (std::size_t i = 0; i < values.size(); i = end_of_run(values, i)) {
    peak = std::max(peak, std::abs(values[i]));
  }
  return peak;
}

/// Values that are each held for several samples are stored once, at a lower rate.
Sampled at_own_rate(std::vector<double> values, double start, double rate) {
  std::size_t held = values.size();
  for (std::size_t i = 0; i < values.size() && held > 1; i = end_of_run(values, i)) {
    held = std::gcd(held, i);
  }
  for (std::size_t k = 0; k < values.size() / held; ++k) {
    values[k] = values[k * held];
  }
  values.resize(values.size() / held);
  return {.start_time = start,
          .sample_rate = rate / static_cast<double>(held),
          .values = std::move(values)};
}

/// What `others` leave of a stretch, value by value.
Component as_samples(const Recording& recording, Stretch stretch, const PreparedStimulus& others) {
  const Clock& clock = recording.clock;
  // Values at a rate have to begin on their first sample, also where a gap leaves room before it.
  const TimeEstimate first =
      TimeEstimate::around(clock.time(stretch.begin), sample_start_margin * clock.interval());
  const double start = clock.choose(clock.rate() > 0 ? first : clock.edge(stretch.begin)).value;
  std::vector<double> values = clock.evaluate(others, stretch);
  std::vector<double> times;
  for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
    values[i - stretch.begin] = recording.values[i] - values[i - stretch.begin];
    if (clock.rate() == 0) {
      times.push_back(std::max(0.0, clock.time(i) - start));
    }
  }
  if (clock.rate() > 0) {
    return at_own_rate(std::move(values), start, clock.rate());
  }
  times.front() = 0;
  return Piecewise{.start_time = start,
                   .times = std::move(times),
                   .values = std::move(values),
                   .interpolation = "hold",
                   .duration = clock.time(stretch.end) - start};
}

/// Cuts stretches where samples are missing, and where they would pass the limit of an array.
std::vector<Stretch> storable(const std::vector<Stretch>& stretches, const Clock& clock) {
  std::vector<Stretch> parts;
  for (const Stretch& stretch : stretches) {
    parts.push_back({stretch.begin, stretch.begin + 1});
    for (std::size_t i = stretch.begin + 1; i < stretch.end; ++i) {
      if (parts.back().size() == limits::array_values ||
          (clock.time(i) - clock.time(i - 1)) * clock.rate() > longest_unbroken_interval) {
        parts.push_back({i, i});
      }
      ++parts.back().end;
    }
  }
  return parts;
}

/// A biphasic pulse balances the charge of a current. Two voltage steps that adjoin are two steps,
/// even if one mirrors the other.
void append_as_written(std::vector<Component>& components, const Component& component,
                       std::string_view unit) {
  const auto pulse = unit == units::volts ? component.as<BiphasicPulse>() : std::nullopt;
  if (!pulse || pulse->gap != 0) {
    components.push_back(component);
    return;
  }
  const double turn = round_decimal(pulse->start_time + pulse->phase_duration, 0, time_digits);
  components.emplace_back(SquarePulse{.start_time = pulse->start_time,
                                      .duration = pulse->phase_duration,
                                      .amplitude = pulse->amplitude});
  components.emplace_back(SquarePulse{.start_time = turn,
                                      .duration = component.number("second_phase_duration"),
                                      .amplitude = component.number("second_amplitude")});
}

}  // namespace

Recording::Recording(const Trace& source)
    : storage(std::make_shared<std::vector<double>>(source.samples())),
      values(*storage),
      clock(source, *storage),
      trace(source),
      tolerance(Tolerance::of(source.precision, peak_of(values))) {
  if (std::ssize(values) == source.n_samples) {
    trace.read_samples = [held = storage](std::int64_t first, std::span<double> out) {
      std::copy_n(held->begin() + first, out.size(), out.begin());
    };
  } else {
    trace.read_samples = [read = source.read_samples](std::int64_t first, std::span<double> out) {
      read(first, out);
      std::ranges::replace_if(out, [](double value) { return std::isinf(value); }, NAN);
    };
  }
}

Stretch Recording::around(const Fit::Departure& departure, int round) const {
  const std::size_t begin = std::min(clock.sample_at(departure.time), values.size() - 1);
  const auto length = static_cast<std::size_t>(departure.end_sample - departure.first_sample);
  const std::size_t margin = departure_margin << (2 * round);
  return {begin - std::min(begin, departure_margin),
          std::min(begin + length + margin, values.size())};
}

std::optional<Inference> Recording::describe(const Terms& terms,
                                             const std::vector<Piece>& pieces) const try {
  std::vector<Stretch> unexplained;
  std::ranges::copy_if(pieces, std::back_inserter(unexplained), &Piece::curved);
  std::vector<Component> components;
  for (const Term& term : terms) {
    if (term.form != Form::holding || term.amplitude.value != 0) {
      append_as_written(components, to_component(term, clock), trace.unit);
    }
  }
  Inference result;
  if (!unexplained.empty()) {
    const PreparedStimulus others{Stimulus(components)};
    std::size_t sampled = 0;
    for (const Stretch& stretch : storable(unexplained, clock)) {
      components.push_back(as_samples(*this, stretch, others));
      sampled += stretch.size();
    }
    result.sampled_fraction = static_cast<double>(sampled) / static_cast<double>(values.size());
  }
  result.stimulus = Stimulus(with_names(std::move(components)), trace.unit);
  return result;
} catch (const ComponentError&) {
  return std::nullopt;
}

std::optional<Inference> Recording::compare_with(const Terms& terms,
                                                 const std::vector<Piece>& pieces,
                                                 const Measurement* measurement) const try {
  std::optional<Inference> result = describe(terms, pieces);
  if (result) {
    result->fit = compare(result->stimulus, trace, measurement);
  }
  return result;
} catch (const ComponentError&) {
  return std::nullopt;
}

}  // namespace nwbstim::inference
