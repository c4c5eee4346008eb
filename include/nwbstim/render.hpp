#pragma once

#include <nwbstim/stimulus.hpp>
#include <nwbstim/trace.hpp>
#include <span>

namespace nwbstim {

/// Samples `first_sample` to `first_sample + n_samples` of a series. Sample i is at `i / rate`.
struct Sampling {
  Hertz rate{};
  std::int64_t n_samples = 0;
  std::int64_t first_sample = 0;
};

/// The sample on which an edge at `time` falls. This is the one rounding rule.
std::int64_t edge_sample(double time, double rate);

/// A stimulus that is ready to be evaluated. Its methods neither allocate nor lock, and may be
/// called from several threads at once, so they suit a real-time loop or a simulator's mechanism.
class PreparedStimulus {
 public:
  /// Throws CheckError if a component has no known waveform, and InputError if a coloured noise has
  /// no sample rate. The first call that reaches far into an `ou_noise` computes all of it up to
  /// there.
  explicit PreparedStimulus(const Stimulus& stimulus);

  /// Fills `out` with the samples from `first_sample` on. A slice equals the whole, bit for bit.
  void render(double rate, std::int64_t first_sample, std::span<double> out) const;

  /// The value at an instant. Throws InputError for noise that has no `sample_rate`.
  [[nodiscard]] double at(double time) const;

  /// The values at `times`, which may be in any order.
  void at(std::span<const double> times, std::span<double> out) const;

 private:
  struct Tree;
  std::shared_ptr<const Tree> tree_;
};

/// Fills `out`. A large one is shared among `threads`; 0 is one for each core.
void render_into(const PreparedStimulus& stimulus, double rate, std::int64_t first_sample,
                 std::span<double> out, unsigned threads = 0);

std::vector<double> render(const Stimulus& stimulus, const Sampling& sampling);

/// The waveform as a trace that renders on demand, to be streamed into a file.
Trace as_trace(const Stimulus& stimulus, const Sampling& sampling, std::string name = {});

/// The same at the times of another trace, be they a rate or timestamps.
Trace as_trace(const Stimulus& stimulus, Trace timing);

/// The values at `times`, in seconds from the first sample of the series.
std::vector<double> render_at(const Stimulus& stimulus, std::span<const double> times);

double value_at(const Stimulus& stimulus, Seconds time);

}  // namespace nwbstim
