#include <fmt/format.h>

#include <future>
#include <nwbstim/limits.hpp>
#include <thread>

#include "render/node.hpp"

namespace nwbstim {
namespace {

void check_sampling(double rate, std::int64_t first_sample, std::int64_t n_samples) {
  if (!(rate > 0) || !std::isfinite(rate)) {
    throw InputError(fmt::format("the rate is {} Hz, but must be above 0", rate));
  }
  if (n_samples < 0 || n_samples > limits::samples || first_sample < -limits::samples ||
      first_sample > limits::samples) {
    throw InputError(
        fmt::format("{} samples from sample {} are beyond the limit of 0 to {} samples", n_samples,
                    first_sample, limits::samples));
  }
}

}  // namespace

struct PreparedStimulus::Tree {
  Node root;
};

PreparedStimulus::PreparedStimulus(const Stimulus& stimulus)
    : tree_(std::make_shared<const Tree>(Tree{Node(stimulus)})) {}

void PreparedStimulus::render(double rate, std::int64_t first_sample, std::span<double> out) const {
  check_sampling(rate, first_sample, static_cast<std::int64_t>(out.size()));
  render_samples(tree_->root, rate, first_sample, out);
}

double PreparedStimulus::at(double time) const {
  return std::isnan(time) ? time : evaluate(tree_->root, 0, {time, time + time_slack});
}

void PreparedStimulus::at(std::span<const double> times, std::span<double> out) const {
  if (times.size() != out.size()) {
    throw InputError(fmt::format("there is room for {} values, but there are {} times", out.size(),
                                 times.size()));
  }
  std::ranges::transform(times, out.begin(), [&](double time) { return at(time); });
}

void render_into(const PreparedStimulus& stimulus, double rate, std::int64_t first_sample,
                 std::span<double> out, unsigned threads) {
  check_sampling(rate, first_sample, static_cast<std::int64_t>(out.size()));
  constexpr std::size_t worth_a_thread = 1 << 19;
  const std::size_t most = out.size() / worth_a_thread;
  const std::size_t parts =
      most < 2 ? 1
               : std::clamp<std::size_t>(
                     threads == 0 ? std::thread::hardware_concurrency() : threads, 1, most);
  const auto render_part = [&](std::size_t part) {
    const std::size_t from = out.size() * part / parts;
    stimulus.render(rate, first_sample + static_cast<std::int64_t>(from),
                    out.subspan(from, out.size() * (part + 1) / parts - from));
  };
  std::vector<std::future<void>> workers;
  for (std::size_t part = 1; part < parts; ++part) {
    workers.push_back(std::async(std::launch::async, render_part, part));
  }
  render_part(0);
  for (auto& worker : workers) {
    worker.get();
  }
}

std::vector<double> render(const Stimulus& stimulus, const Sampling& sampling) {
  check_sampling(sampling.rate, sampling.first_sample, sampling.n_samples);
  std::vector<double> samples(static_cast<std::size_t>(sampling.n_samples));
  render_into(PreparedStimulus(stimulus.for_series(stimulus.unit(), sampling.rate)), sampling.rate,
              sampling.first_sample, samples);
  return samples;
}

Trace as_trace(const Stimulus& stimulus, const Sampling& sampling, std::string name) {
  check_sampling(sampling.rate, sampling.first_sample, sampling.n_samples);
  return {.name = std::move(name),
          .unit = stimulus.unit(),
          .n_samples = sampling.n_samples,
          .rate = sampling.rate,
          .read_samples =
              [prepared = PreparedStimulus(stimulus.for_series(stimulus.unit(), sampling.rate)),
               sampling](std::int64_t first, std::span<double> out) {
                render_into(prepared, sampling.rate, sampling.first_sample + first, out);
              }};
}

Trace as_trace(const Stimulus& stimulus, Trace timing) {
  if (timing.rate > 0) {
    return as_trace(stimulus, {timing.rate, timing.n_samples}, timing.name);
  }
  timing.unit = stimulus.unit();
  timing.precision = {};
  timing.read_samples = [prepared = PreparedStimulus(stimulus), read_times = timing.read_times](
                            std::int64_t first, std::span<double> out) {
    read_times(first, out);
    prepared.at(out, out);
  };
  return timing;
}

std::vector<double> render_at(const Stimulus& stimulus, std::span<const double> times) {
  std::vector<double> values(times.size());
  PreparedStimulus(stimulus).at(times, values);
  return values;
}

double value_at(const Stimulus& stimulus, Seconds time) {
  return PreparedStimulus(stimulus).at(time);
}

}  // namespace nwbstim
