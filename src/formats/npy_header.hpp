#pragma once

#include <string>
#include <string_view>

namespace nwbstim {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

/// What comes before the data in an NPY file, for a `dtype` such as "<f8" and a `shape` such as
/// "2, 100". The data are in row-major order.
inline std::string npy_header(const std::string& dtype, const std::string& shape) {
  std::string text =
      "{'descr': '" + dtype + "', 'fortran_order': False, 'shape': (" + shape + "), }";
  // With the magic, the version and the length before it, the data start at byte 128.
  constexpr char length = 118;
  text.resize(length - 1, ' ');
  return std::string(npy_magic) + std::string{1, 0, length, 0} + text + "\n";
}

}  // namespace nwbstim
