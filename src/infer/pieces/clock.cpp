// The times of the samples. An edge that falls between two samples may have been at any time
// between them, so a time is an interval, and the roundest number in it is taken to be the one that
// was meant.
#include "infer/pieces/clock.hpp"

#include "compare/statistics.hpp"

namespace nwbstim::inference {
namespace {

/// In intervals, how far the times of an edge stay from halfway between two samples. The early
/// limit includes that point, as `edge_sample` does, and the late one keeps clear of it.
constexpr double early_edge_margin = 5e-7;
constexpr double late_edge_margin = 1e-4;
/// In seconds. An edge cannot be placed between two timestamps that are closer.
constexpr double least_time_step = 4 * time_slack;
/// In seconds. People type times in multiples of 0.1 ms or more.
constexpr double typed_spacing = 0.99e-4;
/// In intervals, how far apart such round times, and finer ones, have to be. If they are any
/// closer, one of them lies near a sample by chance.
constexpr double least_typed_spacing = 1.99;
constexpr double least_fine_spacing = 9;
/// The time of a sample is a short decimal if such decimals are at least this part of an interval
/// apart. At 30 kHz, most are not.
constexpr double decimals_per_interval = 50;

}  // namespace

Clock::Clock(const Trace& trace, std::vector<double>& values)
    : rate_(trace.rate), interval_(rate_ > 0 ? 1 / rate_ : 1) {
  const auto is_finite = [](double value) { return std::isfinite(value); };
  while (!values.empty() && !is_finite(values.back())) {
    values.pop_back();
  }
  size_ = values.size();
  std::size_t finite = 0;
  while (finite < size_ && is_finite(values[finite])) {
    finite = end_of_run(values, finite);
  }
  if (rate_ > 0 && finite == size_) {
    return;
  }
  times_ = trace.times();
  size_ = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (is_finite(values[i]) && is_finite(times_[i]) &&
        (size_ == 0 || times_[i] > times_[size_ - 1] + least_time_step)) {
      values[size_] = values[i];
      times_[size_++] = times_[i];
    }
  }
  values.resize(size_);
  times_.resize(size_);
  if (rate_ == 0 && size_ > 1) {
    interval_ = usual_interval(times_);
  }
  times_.push_back(size_ == 0 ? 0 : times_.back() + interval_);
}

std::size_t Clock::sample_at(double time) const {
  if (times_.empty()) {
    const double sample = std::ceil(time * rate_ - on_sample_margin);
    return sample > 0 ? static_cast<std::size_t>(std::min(sample, static_cast<double>(size_))) : 0;
  }
  const auto found =
      std::lower_bound(times_.begin(), times_.end() - 1, time - on_sample_margin * interval_);
  return static_cast<std::size_t>(found - times_.begin());
}

TimeEstimate Clock::edge(std::size_t i) const {
  const double now = time(i);
  const double before = i == 0 ? now - interval_ : time(i - 1);
  if (rate_ == 0) {
    return {now, before + 2 * time_slack, now + time_slack / 2};
  }
  // As `edge_sample` rounds: a time halfway between two samples falls on the later.
  return {now, before + (0.5 - early_edge_margin) * interval_,
          now + (0.5 - late_edge_margin) * interval_};
}

RoundNumber Clock::choose(const TimeEstimate& moment) const {
  const RoundNumber round = roundest(moment.best, moment.low, moment.high);
  if (round.spacing >
      (round.spacing > typed_spacing ? least_typed_spacing : least_fine_spacing) * interval_) {
    return round;
  }
  const double sample = rate_ > 0 ? std::round(moment.best * rate_) / rate_ : moment.best;
  const double margin = on_sample_margin * interval_;
  if (sample < moment.low || sample > moment.high) {
    return round;
  }
  const RoundNumber on_sample = roundest(sample, std::max(moment.low, sample - margin),
                                         std::min(moment.high, sample + margin));
  return on_sample.spacing > interval_ / decimals_per_interval ? on_sample : round;
}

double Clock::evaluate(const PreparedStimulus& stimulus, std::size_t i) const {
  if (rate_ == 0) {
    return stimulus.at(time(i));
  }
  double value = 0;
  stimulus.render(rate_, std::llround(time(i) * rate_), {&value, 1});
  return value;
}

std::vector<double> Clock::evaluate(const PreparedStimulus& stimulus, Stretch stretch) const {
  std::vector<double> values(stretch.size());
  if (times_.empty()) {
    stimulus.render(rate_, static_cast<std::int64_t>(stretch.begin), values);
    return values;
  }
  for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
    values[i - stretch.begin] = evaluate(stimulus, i);
  }
  return values;
}

}  // namespace nwbstim::inference
