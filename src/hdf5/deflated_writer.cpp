#include "hdf5/deflated_writer.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <cstring>

namespace nwbstim::h5 {

DeflatedWriter::DeflatedWriter()
    : compressor_(libdeflate_alloc_compressor(1), libdeflate_free_compressor) {
  if (!compressor_) {
    throw std::bad_alloc();
  }
}

void DeflatedWriter::deflate_into(std::span<const std::byte> bytes, std::vector<std::byte>& out) {
  out.resize(libdeflate_zlib_compress_bound(compressor_.get(), bytes.size()));
  out.resize(libdeflate_zlib_compress(compressor_.get(), bytes.data(), bytes.size(), out.data(),
                                      out.size()));
}

void DeflatedWriter::write_chunk(const Object& dataset, std::int64_t first,
                                 std::span<const std::byte> bytes) {
  std::vector<std::byte> deflated;
  deflate_into(bytes, deflated);
  dataset.write_chunk(first, deflated);
}

const std::vector<std::byte>& DeflatedWriter::deflate(const std::vector<double>& values) {
  constexpr std::size_t kept = 8;
  const std::size_t bytes = values.size() * sizeof(double);
  auto chunk = std::ranges::find_if(recent_, [&](const Chunk& other) {
    return other.values.size() == values.size() &&
           std::memcmp(other.values.data(), values.data(), bytes) == 0;
  });
  if (chunk == recent_.end()) {
    recent_.resize(std::min(recent_.size() + 1, kept));
    chunk = recent_.end() - 1;
    chunk->values = values;
    deflate_into(std::as_bytes(std::span(values)), chunk->deflated);
  }
  std::rotate(recent_.begin(), chunk, chunk + 1);
  return recent_.front().deflated;
}

Object DeflatedWriter::write(const Object& parent, const std::string& name, std::int64_t size,
                             const Source& source) {
  // Small chunks are more often the same as one before. A long series has larger ones, and fewer.
  const std::int64_t chunk_size =
      std::min(size, std::clamp<std::int64_t>(size / 1024, 4096, 65536));
  Object dataset = parent.create_chunked(name, size, chunk_size);
  std::vector<double> values(static_cast<std::size_t>(chunk_size));
  for (std::int64_t first = 0; first < size; first += chunk_size) {
    // The last chunk is stored whole, too.
    const std::int64_t n = std::min(chunk_size, size - first);
    source(first, std::span(values).first(static_cast<std::size_t>(n)));
    std::fill(values.begin() + n, values.end(), 0.0);
    dataset.write_chunk(first, deflate(values));
  }
  return dataset;
}

}  // namespace nwbstim::h5
