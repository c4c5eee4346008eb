#pragma once

#include <list>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "io/byte_range.hpp"

namespace nwbstim::io {

/// Some bytes of a file in memory, in blocks of any size that do not overlap.
class BlockCache {
 public:
  /// The parts of the range that it lacks, in order. The rest then counts as recently used.
  std::vector<ByteRange> missing(const ByteRange& range);
  /// Adds the bytes from `begin` on. It may have some of them already.
  void add(std::uint64_t begin, std::string_view bytes);
  /// Copies bytes of which none are missing.
  void copy(std::uint64_t begin, std::span<char> out) const;
  /// Forgets the blocks that were used longest ago, until it holds no more than that.
  void shrink_to(std::uint64_t bytes);

 private:
  struct Block {
    std::string bytes;
    std::list<std::uint64_t>::iterator use;
  };
  using Blocks = std::map<std::uint64_t, Block>;

  /// The first block that ends after `offset`.
  [[nodiscard]] Blocks::const_iterator first_after(std::uint64_t offset) const;

  Blocks blocks_;                    ///< by their first byte
  std::list<std::uint64_t> by_use_;  ///< their keys, the most recently used last
  std::uint64_t held_ = 0;
};

}  // namespace nwbstim::io
