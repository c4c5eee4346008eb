#include "io/block_cache.hpp"

#include <algorithm>

#include "support/catch.hpp"

using nwbstim::io::BlockCache;
using nwbstim::io::ByteRange;

#if __has_include(<rapidcheck.h>)
#include <rapidcheck.h>

TEST_CASE("A block cache has exactly the bytes that were added") {
  const bool holds_always = rc::check([] {
    constexpr std::size_t size = 60;
    const auto file = *rc::gen::container<std::string>(size, rc::gen::arbitrary<char>());
    const auto any_range = [&] {
      const auto begin = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, size));
      return ByteRange{begin, *rc::gen::inRange<std::size_t>(begin, size + 1)};
    };
    BlockCache cache;
    std::vector<bool> added(size);
    for (int step = 0; step < 8; ++step) {
      const ByteRange more = any_range();
      cache.add(more.begin, std::string_view(file).substr(more.begin, more.size()));
      std::fill_n(added.begin() + static_cast<std::ptrdiff_t>(more.begin), more.size(), true);

      const ByteRange asked = any_range();
      const std::vector<ByteRange> gaps = cache.missing(asked);
      for (std::uint64_t at = 0; at < size; ++at) {
        const auto holds = [&](const ByteRange& range) {
          return range.begin <= at && at < range.end;
        };
        RC_ASSERT(std::ranges::any_of(gaps, holds) == (holds(asked) && !added[at]));
      }
      if (gaps.empty()) {
        std::string bytes(asked.size(), '\0');
        cache.copy(asked.begin, bytes);
        RC_ASSERT(bytes == file.substr(asked.begin, asked.size()));
      }
    }
  });
  REQUIRE(holds_always);
}
#endif

TEST_CASE("A block cache forgets what was used longest ago") {
  BlockCache cache;
  cache.add(0, "aa");
  cache.add(2, "bb");
  cache.add(4, "cc");
  cache.missing({0, 1});
  cache.shrink_to(5);
  CHECK((cache.missing({0, 6}) == std::vector<ByteRange>{{2, 4}}));
}
