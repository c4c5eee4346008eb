#pragma once

#include <nwbstim/stimulus.hpp>
#include <nwbstim/trace.hpp>
#include <span>

/// \file
/// Turns components into samples, or into values at any instants. Times are in seconds from the
/// first sample of the series, rates are in hertz, and values are in the SI unit of the stimulus.

namespace nwbstim {

/// The `n_samples` samples of a series from `first_sample` on. Sample i is at `i / rate`.
struct Sampling {
  Hertz rate{};
  std::int64_t n_samples = 0;
  std::int64_t first_sample = 0;
};

/// Returns the sample on which an edge at `time` falls. That is the nearest sample, or the later
/// one if it lies halfway. Everything in the library rounds times in this way.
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
  /// Throws InputError if the rate is not above 0, or the samples are beyond `limits::samples`.
  void render(double rate, std::int64_t first_sample, std::span<double> out) const;

  /// Returns the value at an instant, or NaN if `time` is NaN. Throws InputError for noise that has
  /// no `sample_rate`.
  [[nodiscard]] double at(double time) const;

  /// Fills `out` with the values at `times`, which may be in any order. Throws InputError also if
  /// the two differ in length.
  void at(std::span<const double> times, std::span<double> out) const;

 private:
  struct Tree;
  std::shared_ptr<const Tree> tree_;
};

/// Fills `out` as `PreparedStimulus::render` does, and throws as it does. A large buffer is shared
/// among up to `threads` threads, and 0 asks for one on each core.
void render_into(const PreparedStimulus& stimulus, double rate, std::int64_t first_sample,
                 std::span<double> out, unsigned threads = 0);

/// Returns the samples. Noise without a sample rate takes that of `sampling`. Throws InputError if
/// the rate is not above 0 or the samples are beyond `limits::samples`, and CheckError if a
/// component has no known waveform.
std::vector<double> render(const Stimulus& stimulus, const Sampling& sampling);

/// Returns the same samples as a trace that renders on demand, to be streamed into a file. Throws
/// as `render` does.
Trace as_trace(const Stimulus& stimulus, const Sampling& sampling, std::string name = {});

/// Returns the waveform at the times of another trace, which may have a rate or timestamps. The
/// result has the name of that trace.
Trace as_trace(const Stimulus& stimulus, Trace timing);

/// Returns the values at `times`, which may be in any order. Throws as `value_at` does.
std::vector<double> render_at(const Stimulus& stimulus, std::span<const double> times);

/// Returns the value at one instant. For many calls, a PreparedStimulus is faster. Throws
/// CheckError if a component has no known waveform, and InputError for noise that has no
/// `sample_rate`.
double value_at(const Stimulus& stimulus, Seconds time);

}  // namespace nwbstim
