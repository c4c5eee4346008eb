// Streams the recorded and the described samples, so that a long sweep needs little memory.
#include "compare/trace_part.hpp"

#include "compare/statistics.hpp"

namespace nwbstim::comparison {

TracePart::TracePart(const PreparedStimulus& stimulus, const Trace& trace, std::int64_t capacity,
                     std::int64_t overlap)
    : stimulus_(stimulus), trace_(trace), overlap_(overlap) {
  const std::int64_t parts = std::max<std::int64_t>(1, (trace.n_samples + capacity - 1) / capacity);
  length_ = (trace.n_samples + parts - 1) / parts;
}

bool TracePart::advance() {
  if (end_ >= trace_.n_samples) {
    return false;
  }
  begin_ = end_;
  first_ = std::max<std::int64_t>(begin_ - overlap_, 0);
  end_ = std::min(begin_ + length_, trace_.n_samples);
  const auto n = static_cast<std::size_t>(end_ - first_);
  kept_.clear();
  recorded.resize(n);
  described.resize(n);
  trace_.read_samples(first_, recorded);
  if (trace_.rate > 0) {
    stimulus_.render(trace_.rate, first_, described);
    interval_ = 1 / trace_.rate;
  } else {
    times_.resize(n);
    trace_.read_times(first_, times_);
    stimulus_.at(times_, described);
    const double usual = usual_interval(times_);
    interval_ = usual > 0 ? usual : 1;
  }
  return true;
}

std::size_t TracePart::drop_unrecorded() {
  std::size_t in_overlap = 0;
  for (std::size_t i = 0; i < recorded.size(); ++i) {
    if (!std::isnan(recorded[i]) && !std::isnan(described[i])) {
      recorded[kept_.size()] = recorded[i];
      described[kept_.size()] = described[i];
      kept_.push_back(static_cast<std::int64_t>(i));
      in_overlap += first_ + kept_.back() < begin_ ? 1 : 0;
    }
  }
  recorded.resize(kept_.size());
  described.resize(kept_.size());
  return in_overlap;
}

std::int64_t TracePart::sample(std::size_t i) const {
  return first_ + (kept_.empty() ? static_cast<std::int64_t>(i) : kept_[i]);
}

double TracePart::time(std::size_t i) const {
  return trace_.rate > 0 ? static_cast<double>(sample(i)) / trace_.rate
                         : times_[static_cast<std::size_t>(sample(i) - first_)];
}

std::size_t TracePart::first_large_residual(Stretch stretch) const {
  const auto size_at = [&](std::size_t i) { return std::abs(recorded[i] - described[i]); };
  Column sizes;
  for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
    sizes.push_back(size_at(i));
  }
  const double middling = median(sizes);
  while (size_at(stretch.begin) < middling) {
    ++stretch.begin;
  }
  return stretch.begin;
}

Fit::Departure TracePart::departure(std::size_t begin, std::size_t end) const {
  return {sample(begin), sample(end - 1) + 1, time(begin), described[begin], recorded[begin]};
}

}  // namespace nwbstim::comparison
