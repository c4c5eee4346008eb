#pragma once

#include <compare>
#include <cstdint>

namespace nwbstim::io {

/// Bytes of a file, half-open.
struct ByteRange {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;

  [[nodiscard]] std::uint64_t size() const { return end - begin; }
  auto operator<=>(const ByteRange&) const = default;
};

}  // namespace nwbstim::io
