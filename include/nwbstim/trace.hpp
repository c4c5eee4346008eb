#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace nwbstim {

/// How finely samples were stored. A stored value `v` is off by at most
/// `step / 2 + relative * |v - offset|` through storage alone.
struct Precision {
  double step = 0;      ///< SI size of one integer count, or of the last decimal printed
  double relative = 0;  ///< 2⁻²⁴ for float32; 5e-6 for six significant digits
  double offset = 0;    ///< SI value of a stored 0
};

/// Recorded samples in SI, read on demand so that a long series need not fit in memory.
/// NaN means not recorded.
struct Trace {
  /// Fills the span with the values from the given sample on.
  using Reader = std::function<void(std::int64_t, std::span<double>)>;

  std::string name{};
  std::string unit{};
  std::int64_t n_samples = 0;
  double rate = 0;  ///< 0 where the samples have timestamps
  Precision precision{};
  Reader read_samples{};
  Reader read_times{};  ///< seconds from the first sample; set only where `rate` is 0

  /// Seconds from the first sample to one mean interval after the last.
  [[nodiscard]] double duration() const;
  [[nodiscard]] std::vector<double> samples() const;
  /// Seconds from the first sample, from the rate or the timestamps.
  [[nodiscard]] std::vector<double> times() const;
};

/// Samples in memory, at a rate.
Trace make_trace(std::vector<double> samples, double rate, std::string unit = {},
                 Precision precision = {});

/// Samples in memory, at timestamps with any origin.
Trace make_trace(std::vector<double> samples, std::vector<double> timestamps, std::string unit = {},
                 Precision precision = {});

}  // namespace nwbstim
