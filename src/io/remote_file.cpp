#include "io/remote_file.hpp"

#include <algorithm>

namespace nwbstim::io {
namespace {

constexpr std::uint64_t kibibyte = 1024;
constexpr std::uint64_t cache_bytes = 4 * RemoteFile::most_prefetched;
/// Writers put the top levels of a file's structure at its start.
constexpr std::uint64_t opening_bytes = 16 * kibibyte;
/// Longer ranges are divided, so that they come over several connections and a retry costs little.
constexpr std::uint64_t longest_request = 2048 * kibibyte;

// A read that finds the cache lacking fetches more than it needs: at first one page. Each round
// trip is time in which much could have come, so the amount doubles after every few of them, up to
// what a fast line carries in one. Reads that follow each other through the file go on doubling.
constexpr std::uint64_t least_read_ahead = 4 * kibibyte;
constexpr std::size_t misses_per_doubling = 8;
constexpr std::size_t most_doublings = 6;
constexpr std::uint64_t longest_read_ahead = 4 * longest_request;
/// Each prefetch may spend this share of the file on the bytes around its ranges, up to a limit,
/// because the next structures are often there. Fifty of them then add about 1% of the file.
constexpr std::uint64_t margins_per_file = 4096;
constexpr std::uint64_t most_margins = 256 * kibibyte;
/// Runs of reads that are told apart: one for each thread that reads samples.
constexpr std::size_t runs_followed = 8;

}  // namespace

RemoteFile::RemoteFile(const std::string& url) : client_(url) {
  fetch({{0, opening_bytes}});
  size_ = client_.size();
}

void RemoteFile::require_intact() const {
  const std::lock_guard held(mutex_);
  if (failure_) {
    std::rethrow_exception(failure_);
  }
}

void RemoteFile::fetch(const std::vector<ByteRange>& ranges) {
  std::vector<ByteRange> requests;
  for (const ByteRange& range : ranges) {
    for (std::uint64_t at = range.begin; at < range.end; at += longest_request) {
      requests.push_back({at, std::min(range.end, at + longest_request)});
    }
  }
  try {
    client_.fetch(requests, [&](const ByteRange& range, std::string_view bytes) {
      cache_.add(range.begin, bytes);
    });
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

ByteRange RemoteFile::with_read_ahead(const ByteRange& gap) {
  std::uint64_t length = least_read_ahead
                         << std::min(misses_++ / misses_per_doubling, most_doublings);
  // The block is aligned, because what belongs to a structure may lie before it as well.
  ByteRange block{gap.begin - gap.begin % length, 0};
  const auto run = std::ranges::find_if(recent_misses_, [&](const ByteRange& before) {
    return gap.begin >= before.end && gap.begin - before.end < least_read_ahead;
  });
  if (run != recent_misses_.end()) {
    length = std::clamp(2 * run->size(), length, longest_read_ahead);
    block.begin = gap.begin;
    recent_misses_.erase(run);
  } else if (recent_misses_.size() == runs_followed) {
    recent_misses_.erase(recent_misses_.begin());
  }
  block.end = std::min(size_, std::max(gap.end, block.begin + length));
  const std::vector<ByteRange> lacking = cache_.missing(block);
  recent_misses_.push_back(block);
  return {lacking.front().begin, lacking.back().end};
}

void RemoteFile::read(std::uint64_t begin, std::span<char> out) {
  const std::lock_guard held(mutex_);
  require_intact();
  while (!out.empty() && begin < size_) {
    const auto n = std::min<std::uint64_t>({out.size(), size_ - begin, most_prefetched});
    if (const auto gaps = cache_.missing({begin, begin + n}); !gaps.empty()) {
      fetch({with_read_ahead({gaps.front().begin, gaps.back().end})});
    }
    cache_.copy(begin, out.first(n));
    cache_.shrink_to(cache_bytes);
    begin += n;
    out = out.subspan(n);
  }
  std::ranges::fill(out, '\0');
}

void RemoteFile::prefetch(std::vector<ByteRange> ranges, std::uint64_t bridge) {
  const std::lock_guard held(mutex_);
  require_intact();
  std::erase_if(ranges, [&](ByteRange& range) {
    range = {std::min(range.begin, size_), std::min(range.end, size_)};
    return cache_.missing(range).empty();
  });
  if (ranges.empty()) {
    return;
  }
  std::ranges::sort(ranges);
  const std::uint64_t margin =
      std::min(size_ / margins_per_file, most_margins) / (2 * ranges.size());
  // HDF5 mostly puts a structure's parts right behind it, so even a small file gets a page ahead.
  const std::uint64_t ahead = std::max<std::uint64_t>(margin, least_read_ahead / ranges.size());
  std::vector<ByteRange> wanted;
  std::uint64_t room = most_prefetched;
  for (const ByteRange& range : ranges) {
    for (ByteRange gap : cache_.missing(
             {range.begin - std::min(range.begin, margin), std::min(range.end + ahead, size_)})) {
      if (wanted.empty() || gap.begin > wanted.back().end + bridge) {
        wanted.push_back({gap.begin, gap.begin});
      }
      ByteRange& last = wanted.back();
      const std::uint64_t more = std::min(room, std::max(gap.end, last.end) - last.end);
      last.end += more;
      room -= more;
    }
  }
  fetch(wanted);
  cache_.shrink_to(cache_bytes);
}

}  // namespace nwbstim::io
