#pragma once

#include <vector>

#include "hdf5/hdf5.hpp"

/// Where the structures of an HDF5 file lead, by the HDF5 File Format Specification. HDF5 asks for
/// one at a time, which over a network takes a round trip each. Knowing the next ones lets them be
/// fetched together. It is only a forecast: HDF5 still does all the reading, so a structure that is
/// unknown or damaged costs time and nothing else.
namespace nwbstim::h5 {

/// One structure in a file whose addresses and lengths have 8 bytes.
struct Structure {
  enum class Kind {
    object_header,
    old_messages,       ///< the continuation of a header of version 1
    new_messages,       ///< of version 2
    numbered_messages,  ///< of version 2, in which each has its creation order
    group_tree,
    symbol_node,
    local_heap,
    global_heap,
    fractal_heap,
    new_tree,
    chunk_tree,
    plain,  ///< bytes that lead nowhere
  };
  Kind kind;
  Address address;
  std::uint64_t size;  ///< a guess, where only its own bytes tell
  Reach reach;         ///< how far to go from it
  unsigned rank = 0;   ///< of a chunk tree: the numbers in each of its keys

  auto operator<=>(const Structure&) const = default;
};

/// The header of the object at this address.
Structure header_at(Address address, Reach reach);

/// The structures within its reach that the `bytes` of this one point to. If its size was guessed
/// too small, they include itself with the right one.
std::vector<Structure> structures_after(const Structure& structure, std::string_view bytes);

}  // namespace nwbstim::h5
