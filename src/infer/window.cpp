#include "infer/window.hpp"

#include <algorithm>
#include <cmath>

namespace nwbstim::inference {

Window::Window(const PreparedStimulus& stimulus, const Trace& trace, std::int64_t capacity)
    : stimulus_(stimulus), trace_(trace) {
  const std::int64_t stretches =
      std::max<std::int64_t>(1, (trace.n_samples + capacity - 1) / capacity);
  length_ = (trace.n_samples + stretches - 1) / stretches;
}

bool Window::advance() {
  first += std::ssize(recorded);
  if (first >= trace_.n_samples) {
    return false;
  }
  const auto n = static_cast<std::size_t>(std::min(length_, trace_.n_samples - first));
  recorded.resize(n);
  described.resize(n);
  trace_.read_samples(first, recorded);
  if (trace_.rate > 0) {
    stimulus_.render(trace_.rate, first, described);
  } else {
    times_.resize(n);
    trace_.read_times(first, times_);
    stimulus_.at(times_, described);
  }
  return true;
}

double Window::time(std::size_t i) const {
  return trace_.rate > 0 ? (static_cast<double>(first) + static_cast<double>(i)) / trace_.rate
                         : times_[i];
}

double Window::interval() const {
  if (trace_.rate > 0) {
    return 1 / trace_.rate;
  }
  const double mean = (times_.back() - times_.front()) / static_cast<double>(times_.size() - 1);
  return mean > 0 ? mean : 1;
}

std::size_t Window::typical_sample(std::size_t begin, std::size_t end) const {
  std::vector<std::pair<double, std::size_t>> sizes;
  for (std::size_t i = begin; i < end; ++i) {
    if (const double size = std::abs(recorded[i] - described[i]); !std::isnan(size)) {
      sizes.emplace_back(size, i);
    }
  }
  const auto middle = sizes.begin() + std::ssize(sizes) / 2;
  std::ranges::nth_element(sizes, middle);
  return sizes.empty() ? begin : middle->second;
}

Fit::Departure Window::departure(std::size_t begin, std::size_t end, std::size_t telling) const {
  return {first + static_cast<std::int64_t>(begin), first + static_cast<std::int64_t>(end),
          time(begin), described[telling], recorded[telling]};
}

}  // namespace nwbstim::inference
