// What follows from the sweeps of a protocol: their lengths, numbers and names.
#include <fmt/format.h>

#include <cmath>
#include <nwbstim/limits.hpp>
#include <nwbstim/protocol.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/render.hpp>

#include "support/series_names.hpp"

namespace nwbstim {

std::int64_t Sweep::n_samples() const {
  if (!(rate > 0 && duration > 0)) {
    throw InputError(rate > 0 ? "the protocol needs a duration, as in \"duration: 2 s\""
                              : "the protocol needs a rate, as in \"rate: 20 kHz\"");
  }
  const std::int64_t n = edge_sample(duration, rate);
  if (n < 1 || n > limits::samples) {
    throw InputError(
        fmt::format("{} at {} is {:g} samples, but a series holds from 1 to the limit of {}",
                    format_quantity(duration, units::seconds), format_quantity(rate, units::hertz),
                    std::round(duration * rate), limits::samples));
  }
  return n;
}

std::string Protocol::electrode_of(const Sweep& sweep) const {
  if (!sweep.electrode.empty() ||
      (sweep.kind != SeriesKind::current_clamp && sweep.kind != SeriesKind::voltage_clamp)) {
    return sweep.electrode;
  }
  const auto section = metadata.find("electrode");
  const bool is_named = section != metadata.end() && section->second.contains("name") &&
                        !section->second.at("name").empty();
  return is_named ? section->second.at("name").front() : "electrode";
}

std::vector<std::uint64_t> Protocol::sweep_numbers() const {
  std::vector<std::uint64_t> numbers;
  numbers.reserve(sweeps.size());
  for (const Sweep& sweep : sweeps) {
    numbers.push_back(numbers.empty() ? 1 : numbers.back() + (sweep.simultaneous ? 0 : 1));
  }
  return numbers;
}

std::vector<std::string> Protocol::series_names() const {
  const std::vector<std::uint64_t> numbers = sweep_numbers();
  std::vector<std::string> names;
  names.reserve(sweeps.size());
  for (const Sweep& sweep : sweeps) {
    names.push_back(!sweep.series.empty() ? sweep.series
                                          : name_of_sweep(numbers[names.size()], sweep.channel));
  }
  return names;
}

}  // namespace nwbstim
