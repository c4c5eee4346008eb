#pragma once

#include <exception>
#include <mutex>

#include "io/block_cache.hpp"
#include "io/http_client.hpp"

namespace nwbstim::io {

/// A file on an HTTP server that is read in parts, through a cache, from any thread. Once a request
/// has failed, every later call throws the same FileError, so that nothing is made of half a file.
class RemoteFile {
 public:
  /// The most that one call of `prefetch` fetches. The cache holds four times as much.
  static constexpr std::uint64_t most_prefetched = std::uint64_t{32} << 20;

  /// Reads the start of the file, and so learns its size.
  explicit RemoteFile(const std::string& url);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Bytes past the end of the file read as zero.
  void read(std::uint64_t begin, std::span<char> out);
  /// Fetches ranges that are about to be read, all at once. Two that are at most `bridge` bytes
  /// apart are fetched as one.
  void prefetch(std::vector<ByteRange> ranges, std::uint64_t bridge);
  /// Throws if a request has failed.
  void require_intact() const;

 private:
  void fetch(const std::vector<ByteRange>& ranges);
  /// The range to fetch for a read that lacks `gap`.
  ByteRange with_read_ahead(const ByteRange& gap);

  mutable std::recursive_mutex mutex_;
  HttpClient client_;
  BlockCache cache_;
  std::uint64_t size_ = 0;
  std::exception_ptr failure_;
  std::size_t misses_ = 0;
  std::vector<ByteRange> recent_misses_;  ///< what was fetched for them, the latest last
};

}  // namespace nwbstim::io
