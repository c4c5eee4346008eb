#include "io/block_cache.hpp"

#include <algorithm>

namespace nwbstim::io {

BlockCache::Blocks::const_iterator BlockCache::first_after(std::uint64_t offset) const {
  const auto next = blocks_.upper_bound(offset);
  if (next == blocks_.begin()) {
    return next;
  }
  const auto before = std::prev(next);
  return before->first + before->second.bytes.size() > offset ? before : next;
}

std::vector<ByteRange> BlockCache::missing(const ByteRange& range) {
  std::vector<ByteRange> gaps;
  std::uint64_t at = range.begin;
  for (auto block = first_after(at); block != blocks_.end() && block->first < range.end; ++block) {
    if (block->first > at) {
      gaps.push_back({at, block->first});
    }
    at = block->first + block->second.bytes.size();
    by_use_.splice(by_use_.end(), by_use_, block->second.use);
  }
  if (at < range.end) {
    gaps.push_back({at, range.end});
  }
  return gaps;
}

void BlockCache::add(std::uint64_t begin, std::string_view bytes) {
  for (const ByteRange& gap : missing({begin, begin + bytes.size()})) {
    blocks_.emplace(gap.begin, Block{std::string(bytes.substr(gap.begin - begin, gap.size())),
                                     by_use_.insert(by_use_.end(), gap.begin)});
    held_ += gap.size();
  }
}

void BlockCache::copy(std::uint64_t begin, std::span<char> out) const {
  for (auto block = first_after(begin); !out.empty(); ++block) {
    const std::size_t n = block->second.bytes.copy(out.data(), out.size(), begin - block->first);
    begin += n;
    out = out.subspan(n);
  }
}

void BlockCache::shrink_to(std::uint64_t bytes) {
  for (; held_ > bytes; by_use_.pop_front()) {
    held_ -= blocks_.extract(by_use_.front()).mapped().bytes.size();
  }
}

}  // namespace nwbstim::io
