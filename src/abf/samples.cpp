#include "abf/samples.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/series_names.hpp"

namespace nwbstim::abf {

Trace input_trace(std::shared_ptr<const Source> source, const Header& header, std::size_t input,
                  std::size_t sweep, const ChannelUnit& unit) {
  const bool has_floats = header.has_floats();
  const double step = header.inputs[input].count_size * unit.scale;
  const double zero = unit.to_si(header.inputs[input].count_zero);
  // The file has one sample of each input, then the next of each.
  const auto sample_bytes = static_cast<std::size_t>(header.samples.entry_bytes);
  const std::size_t row_bytes = sample_bytes * header.inputs.size();
  const std::int64_t offset =
      header.samples.offset + header.sweeps[sweep].first * static_cast<std::int64_t>(row_bytes);
  const auto read = [=, file = std::move(source)](std::int64_t first, std::span<double> out) {
    constexpr std::size_t rows_at_once = 16384;
    std::string bytes;
    for (std::size_t done = 0; done < out.size(); done += rows_at_once) {
      const std::size_t n = std::min(rows_at_once, out.size() - done);
      bytes.resize(n * row_bytes);
      file->read(
          offset + (first + static_cast<std::int64_t>(done)) * static_cast<std::int64_t>(row_bytes),
          bytes);
      const Record rows(bytes);
      for (std::size_t i = 0; i < n; ++i) {
        const std::size_t at = i * row_bytes + input * sample_bytes;
        out[done + i] =
            (has_floats ? static_cast<double>(rows.float32(at)) : rows.int16(at)) * step + zero;
      }
    }
  };
  return {.name = name_of_sweep(sweep + 1, header.inputs[input].name),
          .unit = unit.name,
          .n_samples = header.sweeps[sweep].length,
          .rate = header.rate,
          .precision = has_floats ? Precision{.relative = Precision::of_float(sizeof(float))}
                                  : Precision{.step = std::abs(step), .offset = zero},
          .read_samples = read};
}

}  // namespace nwbstim::abf
