#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

/// \file
/// Samples that are read on demand, from a file, from memory or from a stimulus.

namespace nwbstim {

/// How finely samples were stored. A stored value `v` is off by at most
/// `step / 2 + relative * |v - offset|` through storage alone.
struct Precision {
  double step = 0;      ///< SI size of one integer count, or of the last decimal printed
  double relative = 0;  ///< 2⁻²⁴ for float32; 5e-6 for six significant digits
  double offset = 0;    ///< SI value of a stored 0

  /// Returns `relative` for floating-point numbers of so many bytes. Wider ones are read as
  /// doubles.
  static constexpr double of_float(std::size_t bytes) {
    return bytes >= sizeof(double) ? 0x1p-53 : bytes == sizeof(float) ? 0x1p-24 : 0x1p-11;
  }
};

/// Recorded samples in SI, read on demand so that a long series need not fit in memory.
/// NaN means not recorded.
struct Trace {
  /// Fills the span with the values from the given sample on.
  using Reader = std::function<void(std::int64_t, std::span<double>)>;

  std::string name{};
  std::string unit{};  ///< in SI, such as "amperes"; empty if it is not known
  std::int64_t n_samples = 0;
  double rate = 0;  ///< in hertz; 0 where the samples have timestamps
  Precision precision{};
  Reader read_samples{};
  Reader read_times{};  ///< seconds from the first sample; set only where `rate` is 0

  /// Returns the seconds from the first sample to one mean interval after the last. It is 0 for
  /// fewer than two samples with timestamps.
  [[nodiscard]] double duration() const;
  /// Reads all samples into memory. A trace from a file throws InputError if they cannot be read.
  [[nodiscard]] std::vector<double> samples() const;
  /// Returns the time of each sample in seconds from the first, from the rate or the timestamps.
  [[nodiscard]] std::vector<double> times() const;
};

/// Makes a trace of samples in memory, at a rate in hertz. The samples must be in SI already, and
/// `unit` only names it. Throws InputError if the rate is not finite and above 0.
Trace make_trace(std::vector<double> samples, double rate, std::string unit = {},
                 Precision precision = {});

/// Makes a trace of samples at timestamps, which are in seconds and may have any origin. Throws
/// InputError if there is not one timestamp for each sample.
Trace make_trace(std::vector<double> samples, std::vector<double> timestamps, std::string unit = {},
                 Precision precision = {});

}  // namespace nwbstim
