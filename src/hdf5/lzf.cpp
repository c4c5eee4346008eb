// The LZF filter, for reading. h5py has it built in, so many files use it, but HDF5 does not.
#include <algorithm>
#include <cerrno>
#include <climits>

#include "hdf5/guard.hpp"

extern "C" {
#include <lzf.h>
}

namespace nwbstim::h5 {
namespace {

/// As registered with the HDF Group.
constexpr H5Z_filter_t lzf_filter = 32000;
/// The place of a chunk's size in bytes among the filter's parameters. Old files lack it.
constexpr std::size_t lzf_size_parameter = 2;
/// Three bytes of LZF stand for at most 264.
constexpr std::size_t most_lzf_expansion = 88;

/// Replaces the buffer, and returns the bytes in it. HDF5 takes 0 for a failure.
std::size_t decompress_lzf(unsigned flags, std::size_t n_parameters, const unsigned* parameters,
                           std::size_t n_bytes, std::size_t* buffer_size, void** buffer) {
  if ((flags & H5Z_FLAG_REVERSE) == 0 || n_bytes == 0 || n_bytes > UINT_MAX) {
    return 0;
  }
  const std::size_t most = std::min<std::size_t>(most_lzf_expansion * n_bytes, UINT_MAX);
  const std::size_t stated = n_parameters > lzf_size_parameter ? parameters[lzf_size_parameter] : 0;
  // The stated size is too small where an earlier filter added to the chunk.
  for (std::size_t room = std::clamp(stated, n_bytes, most);; room = std::min(2 * room, most)) {
    void* const out = H5allocate_memory(room, false);
    if (out == nullptr) {
      return 0;
    }
    const unsigned size =
        lzf_decompress(*buffer, static_cast<unsigned>(n_bytes), out, static_cast<unsigned>(room));
    if (size > 0) {
      H5free_memory(*buffer);
      *buffer = out;
      *buffer_size = room;
      return size;
    }
    const bool needs_room = errno == E2BIG;
    H5free_memory(out);
    if (!needs_room || room == most) {
      return 0;
    }
  }
}

}  // namespace

void register_lzf() {
  static const H5Z_class2_t filter{.version = H5Z_CLASS_T_VERS,
                                   .id = lzf_filter,
                                   .encoder_present = 0,
                                   .decoder_present = 1,
                                   .name = "lzf",
                                   .can_apply = nullptr,
                                   .set_local = nullptr,
                                   .filter = decompress_lzf};
  const Lock held;
  // If this fails, reading such a dataset says that the filter is missing.
  if (H5Zfilter_avail(lzf_filter) <= 0) {
    H5Zregister(&filter);
  }
}

}  // namespace nwbstim::h5
