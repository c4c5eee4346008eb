#include "hdf5/deflated_reader.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace nwbstim::h5 {
namespace {

/// A larger chunk is left to HDF5, which checks its size against the file's.
constexpr std::size_t largest_deflated_chunk = std::size_t{64} << 20;
/// Stored bytes that are taken for each turn with the lock.
constexpr std::size_t bytes_per_turn = std::size_t{1} << 20;

/// Converts the first numbers of an inflated chunk. The shuffle filter stores the first bytes of
/// all `length` numbers, then their second bytes, and so on.
template <class T>
void widen(const char* chunk, std::size_t length, bool is_shuffled, std::span<double> out) {
  std::array<char, sizeof(T)> bytes{};
  for (std::size_t i = 0; is_shuffled && i < out.size(); ++i) {
    for (std::size_t k = 0; k < sizeof(T); ++k) {
      bytes[k] = chunk[k * length + i];
    }
    out[i] = static_cast<double>(std::bit_cast<T>(bytes));
  }
  for (std::size_t i = 0; !is_shuffled && i < out.size(); ++i) {
    std::memcpy(bytes.data(), chunk + i * sizeof(T), sizeof(T));
    out[i] = static_cast<double>(std::bit_cast<T>(bytes));
  }
}

struct ChunkFormat {
  std::size_t length = 0;  ///< in numbers
  std::size_t width = 0;   ///< of a number, in bytes
  bool is_shuffled = false;
  bool is_double = false;
  decltype(&widen<double>) convert = nullptr;
};

std::optional<ChunkFormat> chunk_format(hid_t dataset, hid_t type) {
  const Scoped<H5Pclose> storage(H5Dget_create_plist(dataset));
  hsize_t length = 0;
  if (H5Pget_layout(storage.id) != H5D_CHUNKED || H5Pget_chunk(storage.id, 1, &length) != 1) {
    return std::nullopt;
  }
  const auto filter = [&](unsigned place) {
    return H5Pget_filter2(storage.id, place, nullptr, nullptr, nullptr, 0, nullptr, nullptr);
  };
  const int n_filters = H5Pget_nfilters(storage.id);
  const bool is_shuffled = n_filters == 2 && filter(0) == H5Z_FILTER_SHUFFLE;
  if ((n_filters != 1 && !is_shuffled) || filter(is_shuffled ? 1 : 0) != H5Z_FILTER_DEFLATE) {
    return std::nullopt;
  }
  const std::size_t width = H5Tget_size(type);
  for (const auto& [native, convert] :
       {std::pair(H5T_NATIVE_DOUBLE, &widen<double>), std::pair(H5T_NATIVE_FLOAT, &widen<float>),
        std::pair(H5T_NATIVE_INT16, &widen<std::int16_t>),
        std::pair(H5T_NATIVE_INT32, &widen<std::int32_t>)}) {
    if (H5Tequal(type, native) > 0 && length > 0 && length <= largest_deflated_chunk / width) {
      return ChunkFormat{length, width, is_shuffled, convert == &widen<double>, convert};
    }
  }
  return std::nullopt;
}

/// Some chunks as they are stored, from the one that starts at number `first` on. None if one of
/// them was never written, or went past a filter.
std::vector<std::string> stored_chunks(hid_t dataset, const ChunkFormat& format, hsize_t first,
                                       hsize_t end) {
  const Lock held;
  std::vector<std::string> chunks;
  for (std::size_t taken = 0; first < end && taken < bytes_per_turn; first += format.length) {
    hsize_t size = 0;
    std::uint32_t skipped_filters = 0;
    if (H5Dget_chunk_storage_size(dataset, &first, &size) < 0 || size == 0 ||
        size > 2 * largest_deflated_chunk ||
        H5Dread_chunk(dataset, H5P_DEFAULT, &first, &skipped_filters,
                      chunks.emplace_back(size, '\0').data()) < 0 ||
        skipped_filters != 0) {
      return {};
    }
    taken += size;
  }
  return chunks;
}

}  // namespace

bool read_deflated(hid_t dataset, hid_t type, std::span<double> out) {
  std::optional<ChunkFormat> format;
  try {
    const Lock held;
    format = chunk_format(dataset, type);
  } catch (const H5::Exception&) {
    return false;
  }
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> inflater(
      format ? libdeflate_alloc_decompressor() : nullptr, libdeflate_free_decompressor);
  if (!inflater) {
    return false;
  }
  const std::size_t chunk_bytes = format->length * format->width;
  std::string inflated(chunk_bytes, '\0');
  for (std::size_t first = 0; first < out.size();) {
    const std::vector<std::string> chunks = stored_chunks(dataset, *format, first, out.size());
    if (chunks.empty()) {
      return false;
    }
    for (const std::string& chunk : chunks) {
      const std::span<double> part =
          out.subspan(first, std::min(format->length, out.size() - first));
      const bool is_direct =
          format->is_double && !format->is_shuffled && part.size() == format->length;
      void* const target = is_direct ? static_cast<void*>(part.data()) : inflated.data();
      if (libdeflate_zlib_decompress(inflater.get(), chunk.data(), chunk.size(), target,
                                     chunk_bytes, nullptr) != LIBDEFLATE_SUCCESS) {
        return false;
      }
      if (!is_direct) {
        format->convert(inflated.data(), format->length, format->is_shuffled, part);
      }
      first += part.size();
    }
  }
  return true;
}

}  // namespace nwbstim::h5
