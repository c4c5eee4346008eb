#include "import/recorded_samples.hpp"

#include <algorithm>
#include <cmath>

namespace nwbstim::abf {
namespace {

/// Few enough that a reader inflates little more than it asks for, and that the rows of 16 channels
/// stay in the processor's cache.
constexpr std::int64_t most_chunk_samples = 65536;

/// Takes one column out of the rows, as HDF5's shuffle filter orders it: the first byte of each
/// sample, then the second. The high bytes of a recording change slowly, and so deflate well.
void shuffle_column(std::span<const char> rows, std::size_t row_bytes, std::size_t column_offset,
                    std::size_t sample_bytes, std::span<std::byte> chunk) {
  const std::size_t n_rows = rows.size() / row_bytes;
  const std::size_t chunk_samples = chunk.size() / sample_bytes;
  for (std::size_t b = 0; b < sample_bytes; ++b) {
    const std::span<std::byte> plane = chunk.subspan(b * chunk_samples, chunk_samples);
    for (std::size_t i = 0; i < n_rows; ++i) {
      plane[i] = static_cast<std::byte>(rows[i * row_bytes + column_offset + b]);
    }
    std::ranges::fill(plane.subspan(n_rows), std::byte{0});
  }
}

}  // namespace

void copy_sweep(const AbfFile::Contents& file, std::size_t sweep,
                const std::vector<h5::Object>& series, h5::DeflatedWriter& writer) {
  const Header& header = file.header;
  const SweepExtent& extent = header.sweeps[sweep];
  // Chunks of one size leave the least to pad in the last.
  const std::int64_t n_chunks = (extent.length + most_chunk_samples - 1) / most_chunk_samples;
  const std::int64_t chunk_samples = (extent.length + n_chunks - 1) / n_chunks;
  std::vector<h5::Object> datasets;
  for (std::size_t i = 0; i < series.size(); ++i) {
    const Input& input = header.inputs[i];
    const ChannelUnit unit = unit_of(input, file.options);
    const h5::Object& data = datasets.emplace_back(series[i].create_chunked(
        "data", extent.length, chunk_samples, header.has_floats() ? "float32" : "int16"));
    const double conversion = input.count_size * unit.scale;
    data.set_attribute("unit", h5::Data::text(unit.name));
    data.set_attribute("conversion", h5::Data::number(conversion));
    data.set_attribute("offset", h5::Data::number(unit.to_si(input.count_zero)));
    data.set_attribute("resolution",
                       h5::Data::number(header.has_floats() ? -1 : std::abs(conversion)));
  }
  const auto sample_bytes = static_cast<std::size_t>(header.samples.entry_bytes);
  const std::int64_t row_bytes = header.samples.entry_bytes * std::ssize(series);
  std::string rows;
  std::vector<std::byte> chunk(static_cast<std::size_t>(chunk_samples) * sample_bytes);
  for (std::int64_t first = 0; first < extent.length; first += chunk_samples) {
    rows.resize(
        static_cast<std::size_t>(std::min(chunk_samples, extent.length - first) * row_bytes));
    file.source->read(header.samples.offset + (extent.first + first) * row_bytes, rows);
    for (std::size_t i = 0; i < datasets.size(); ++i) {
      shuffle_column(rows, static_cast<std::size_t>(row_bytes), i * sample_bytes, sample_bytes,
                     chunk);
      writer.write_chunk(datasets[i], first, chunk);
    }
  }
}

}  // namespace nwbstim::abf
