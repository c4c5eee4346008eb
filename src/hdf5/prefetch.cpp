// Fetches the structures of a remote file level by level, each level in one round of requests.
#include <set>
#include <utility>

#include "hdf5/structures.hpp"
#include "io/remote_file.hpp"

namespace nwbstim::h5 {
namespace {

// A gap between two structures is fetched with them if that is cheaper than a second request.
/// While the requests of a round all run at once, one costs only the bytes of its headers.
constexpr std::uint64_t narrow_bridge = 512;
/// Where whole objects are read and requests have to queue, one costs a share of a round trip.
constexpr std::uint64_t wide_bridge = std::uint64_t{16} << 10;

/// PyNWB and nwbstim write the attributes of a series last, so they lie just before the header of
/// the next one. This many bytes hold the usual ones, and save each series a second request.
constexpr std::uint64_t lead_of_header = 640;

/// Bounds the work that a damaged file can cause. A sound one needs a round for each level of each
/// tree on the way down, which is about five for each level of groups.
constexpr int most_rounds = 64;

}  // namespace

void File::prefetch(std::span<const Address> objects, Reach reach) const {
  if (!remote_ || !base_) {
    return;
  }
  const std::uint64_t end = remote_->size() - *base_;
  std::uint64_t room = io::RemoteFile::most_prefetched;
  std::set<Structure> seen;
  std::vector<Structure> next;
  const auto add = [&](const Structure& one) {
    if (one.address > 0 && one.address < end && one.size <= room && seen.insert(one).second) {
      room -= one.size;
      next.push_back(one);
    }
  };
  for (const Address address : objects) {
    add(header_at(address, reach));
  }
  for (int round = 0; round < most_rounds && !next.empty(); ++round) {
    const std::vector<Structure> level = std::exchange(next, {});
    std::vector<io::ByteRange> ranges;
    ranges.reserve(level.size());
    for (const Structure& one : level) {
      const std::uint64_t lead =
          one.kind == Structure::Kind::object_header ? std::min(lead_of_header, one.address) : 0;
      ranges.push_back({*base_ + one.address - lead, *base_ + one.address + one.size});
    }
    const bool has_to_queue = ranges.size() > io::HttpClient::most_at_once;
    remote_->prefetch(std::move(ranges),
                      reach >= Reach::metadata && has_to_queue ? wide_bridge : narrow_bridge);
    for (const Structure& one : level) {
      if (one.kind != Structure::Kind::plain) {
        std::string bytes(one.size, '\0');
        remote_->read(*base_ + one.address, bytes);
        for (const Structure& found : structures_after(one, bytes)) {
          add(found);
        }
      }
    }
  }
}

}  // namespace nwbstim::h5
