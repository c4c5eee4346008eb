#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <nwbstim/error.hpp>
#include <nwbstim/trace.hpp>

namespace nwbstim {
namespace {

Trace::Reader reader_of(std::vector<double> values) {
  return [held = std::make_shared<const std::vector<double>>(std::move(values))](
             std::int64_t first, std::span<double> out) {
    std::copy_n(held->begin() + first, out.size(), out.begin());
  };
}

}  // namespace

double Trace::duration() const {
  const auto n = static_cast<double>(n_samples);
  if (rate > 0 || n_samples < 2) {
    return rate > 0 ? n / rate : 0;
  }
  double last = 0;
  read_times(n_samples - 1, {&last, 1});
  return last * n / (n - 1);
}

std::vector<double> Trace::samples() const {
  std::vector<double> values(static_cast<std::size_t>(n_samples));
  read_samples(0, values);
  return values;
}

std::vector<double> Trace::times() const {
  std::vector<double> values(static_cast<std::size_t>(n_samples));
  if (rate == 0) {
    read_times(0, values);
  } else {
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = static_cast<double>(i) / rate;
    }
  }
  return values;
}

Trace make_trace(std::vector<double> samples, double rate, std::string unit, Precision precision) {
  if (!(rate > 0) || !std::isfinite(rate)) {
    throw InputError(fmt::format("the rate is {} Hz, but must be above 0", rate));
  }
  const auto n_samples = static_cast<std::int64_t>(samples.size());
  return {.unit = std::move(unit),
          .n_samples = n_samples,
          .rate = rate,
          .precision = precision,
          .read_samples = reader_of(std::move(samples))};
}

Trace make_trace(std::vector<double> samples, std::vector<double> timestamps, std::string unit,
                 Precision precision) {
  if (timestamps.size() != samples.size()) {
    throw InputError(
        fmt::format("there are {} timestamps for {} samples", timestamps.size(), samples.size()));
  }
  const double origin = timestamps.empty() ? 0 : timestamps.front();
  for (double& time : timestamps) {
    time -= origin;
  }
  Trace trace = make_trace(std::move(samples), 1.0, std::move(unit), precision);
  trace.rate = 0;
  trace.read_times = reader_of(std::move(timestamps));
  return trace;
}

}  // namespace nwbstim
