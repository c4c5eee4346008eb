#pragma once

#include <functional>

#include "hdf5/hdf5.hpp"

struct libdeflate_compressor;

namespace nwbstim::h5 {

/// Writes datasets under the standard deflate filter, one chunk in memory at a time. It
/// compresses with libdeflate, which is several times faster than the zlib inside HDF5.
class DeflatedWriter {
 public:
  /// Fills the span with the values from the given one on.
  using Source = std::function<void(std::int64_t, std::span<double>)>;

  DeflatedWriter();
  Object write(const Object& parent, const std::string& name, std::int64_t size,
               const Source& source);
  /// Deflates and stores one whole chunk of a dataset from `create_chunked`.
  void write_chunk(const Object& dataset, std::int64_t first, std::span<const std::byte> bytes);

 private:
  struct Chunk {
    std::vector<double> values;
    std::vector<std::byte> deflated;
  };
  void deflate_into(std::span<const std::byte> bytes, std::vector<std::byte>& out);
  const std::vector<std::byte>& deflate(const std::vector<double>& values);

  std::shared_ptr<libdeflate_compressor> compressor_;
  /// Stimuli repeat themselves, in a sweep and from one to the next, so recent chunks are kept.
  std::vector<Chunk> recent_;
};

}  // namespace nwbstim::h5
