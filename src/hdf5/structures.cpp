#include "hdf5/structures.hpp"

#include <algorithm>

namespace nwbstim::h5 {
namespace {

using StructureKind = Structure::Kind;

// The sizes to fetch first, with the settings that HDF5 has by default.
constexpr std::uint64_t header_guess = 512;  ///< HDF5 reads this much, whatever it needs
constexpr std::uint64_t group_tree_bytes = 544;
constexpr std::uint64_t symbol_node_bytes = 328;
constexpr std::uint64_t heap_header_guess = 512;  ///< likewise
constexpr std::uint64_t global_heap_guess = 4096;
constexpr std::uint64_t new_tree_header_bytes = 38;
constexpr std::uint64_t chunks_in_node = 64;
/// Values up to this size are parameters and labels, not samples.
constexpr std::uint64_t small_values = 512;

enum MessageType {
  link_info_message = 0x02,
  link_message = 0x06,
  layout_message = 0x08,
  attribute_message = 0x0C,
  continuation_message = 0x10,
  symbol_table_message = 0x11,
  attribute_info_message = 0x15,
};

/// Little-endian numbers at any offset. What lies past the end reads as zero, which is no address.
struct RawFields {
  std::string_view bytes;

  [[nodiscard]] std::uint64_t at(std::uint64_t offset, unsigned width = 8) const {
    std::uint64_t number = 0;
    const std::string_view digits = part(offset, width).bytes;
    for (std::size_t i = 0; digits.size() == width && i < width; ++i) {
      number |= std::uint64_t{static_cast<unsigned char>(digits[i])} << (8 * i);
    }
    return number;
  }
  [[nodiscard]] RawFields part(std::uint64_t offset,
                               std::uint64_t size = std::string_view::npos) const {
    return {offset < bytes.size() ? bytes.substr(offset, size) : std::string_view()};
  }
};

class StructureReader {
 public:
  StructureReader(const Structure& structure, std::string_view bytes)
      : self_(structure), fields_{bytes} {}

  std::vector<Structure> read() && {
    switch (self_.kind) {
      case StructureKind::object_header:
        read_header();
        break;
      case StructureKind::old_messages:
        read_messages(fields_, self_.kind);
        break;
      case StructureKind::new_messages:
      case StructureKind::numbered_messages:
        // They stand between a signature and a checksum.
        read_messages(fields_.part(4, self_.size - 8), self_.kind);
        break;
      case StructureKind::group_tree:
        read_group_tree();
        break;
      case StructureKind::symbol_node:
        read_symbol_node();
        break;
      case StructureKind::local_heap:
        add_if("HEAP", StructureKind::plain, fields_.at(24), fields_.at(8));
        break;
      case StructureKind::global_heap:
        add_if("GCOL", StructureKind::plain, self_.address, fields_.at(8));
        break;
      case StructureKind::fractal_heap:
        // Its root: a block of the first size, or the table of further blocks.
        add_if("FRHP", StructureKind::plain, fields_.at(132), fields_.at(112));
        break;
      case StructureKind::new_tree:
        add_if("BTHD", StructureKind::plain, fields_.at(16), fields_.at(6, 4));
        break;
      case StructureKind::chunk_tree:
        read_chunk_tree();
        break;
      case StructureKind::plain:
        break;
    }
    return std::move(found_);
  }

 private:
  void add(StructureKind kind, Address address, std::uint64_t size, unsigned rank = 0) {
    found_.push_back({kind, address, size, self_.reach, rank});
  }
  void add_if(std::string_view signature, StructureKind kind, Address address, std::uint64_t size) {
    if (fields_.bytes.starts_with(signature)) {
      add(kind, address, size);
    }
  }
  void add_member(Address address) {
    found_.push_back(
        header_at(address, self_.reach == Reach::members ? Reach::header : self_.reach));
  }
  void add_chunk_tree(Address address, unsigned rank) {
    const std::uint64_t key = 8 + 8 * std::uint64_t{rank};
    add(StructureKind::chunk_tree, address, 24 + chunks_in_node * (key + 8) + key, rank);
  }
  /// Whether all of it is here. If not, it is read again.
  bool has(std::uint64_t size) {
    if (size > self_.size) {
      add(self_.kind, self_.address, size, self_.rank);
    }
    return size <= self_.size;
  }

  void read_header() {
    if (fields_.at(0, 1) == 1 && has(16 + fields_.at(8, 4))) {
      read_messages(fields_.part(16, fields_.at(8, 4)), StructureKind::old_messages);
    } else if (fields_.bytes.starts_with("OHDR")) {
      const std::uint64_t flags = fields_.at(5, 1);
      const unsigned width = 1U << (flags & 3);
      // The times and the limits for attributes come first, if it has them.
      const std::uint64_t at = 6 + ((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0);
      const std::uint64_t size = fields_.at(at, width);
      if (has(at + width + size + 4)) {
        read_messages(fields_.part(at + width, size), (flags & 4) != 0
                                                          ? StructureKind::numbered_messages
                                                          : StructureKind::new_messages);
      }
    }
  }

  /// Each message starts with its type, the size of its body, and its flags.
  void read_messages(RawFields messages, StructureKind form) {
    const unsigned type_width = form == StructureKind::old_messages ? 2 : 1;
    const unsigned prefix = form == StructureKind::old_messages   ? 8
                            : form == StructureKind::new_messages ? 4
                                                                  : 6;
    while (messages.bytes.size() > prefix) {
      const std::uint64_t size = messages.at(type_width, 2);
      const bool is_elsewhere = (messages.at(type_width + 2, 1) & 2) != 0;
      if (!is_elsewhere) {
        read_message(messages.at(0, type_width), messages.part(prefix, size), form);
      }
      messages = messages.part(prefix + size);
    }
  }

  void read_message(std::uint64_t type, RawFields body, StructureKind form) {
    const bool lists_members = self_.reach >= Reach::members;
    if (type == continuation_message) {
      add(form, body.at(0), body.at(8));
    } else if (type == attribute_message) {
      read_attribute(body);
    } else if (type == attribute_info_message || (type == link_info_message && lists_members)) {
      const std::uint64_t order_bytes = type == link_info_message ? 8 : 2;
      const std::uint64_t at = 2 + ((body.at(1, 1) & 1) != 0 ? order_bytes : 0);
      add(StructureKind::fractal_heap, body.at(at), heap_header_guess);
      add(StructureKind::new_tree, body.at(at + 8), new_tree_header_bytes);
    } else if (type == symbol_table_message && lists_members) {
      add(StructureKind::group_tree, body.at(0), group_tree_bytes);
      add(StructureKind::local_heap, body.at(8), heap_header_guess);
    } else if (type == link_message && lists_members) {
      read_link(body);
    } else if (type == layout_message && self_.reach >= Reach::metadata) {
      read_layout(body);
    }
  }

  /// A text of variable length is in a global heap.
  void read_attribute(RawFields body) {
    constexpr std::uint64_t variable_length_class = 9;
    const std::uint64_t version = body.at(0, 1);
    const auto length_at = [&](std::uint64_t offset) {
      return version == 1 ? (body.at(offset, 2) + 7) / 8 * 8 : body.at(offset, 2);
    };
    const std::uint64_t name = version >= 3 ? 9 : 8;
    const std::uint64_t type = name + length_at(2);
    const std::uint64_t value = type + length_at(4) + length_at(6);
    if ((body.at(type, 1) & 0xF) == variable_length_class &&
        (self_.reach >= Reach::metadata || body.part(name).bytes.starts_with("neurodata_type"))) {
      add(StructureKind::global_heap, body.at(value + 4), global_heap_guess);
    }
  }

  void read_link(RawFields body) {
    const std::uint64_t flags = body.at(1, 1);
    if ((flags & 8) != 0 && body.at(2, 1) != 0) {
      return;  // a soft or an external link
    }
    // Its type, its creation order and the encoding of its name come first, if it has them.
    const std::uint64_t at =
        2 + ((flags & 8) != 0 ? 1 : 0) + ((flags & 4) != 0 ? 8 : 0) + ((flags & 0x10) != 0 ? 1 : 0);
    const unsigned width = 1U << (flags & 3);
    add_member(body.at(at + width + body.at(at, width)));
  }

  void read_layout(RawFields body) {
    const std::uint64_t version = body.at(0, 1);
    const bool is_contiguous = version >= 3 && body.at(1, 1) == 1;
    const bool is_in_chunk_tree = version == 3 && body.at(1, 1) == 2;
    if (is_contiguous && (self_.reach == Reach::values || body.at(10) <= small_values)) {
      add(StructureKind::plain, body.at(2), body.at(10));
    } else if (is_in_chunk_tree && self_.reach == Reach::values) {
      add_chunk_tree(body.at(3), static_cast<unsigned>(body.at(2, 1)));
    }
  }

  /// A node of either tree has its level and its count, then keys and children in turn.
  void read_group_tree() {
    const std::uint64_t count = fields_.bytes.starts_with("TREE") ? fields_.at(6, 2) : 0;
    const bool is_leaf = fields_.at(5, 1) == 0;
    for (std::uint64_t i = 0, n = has(24 + 16 * count) ? count : 0; i < n; ++i) {
      add(is_leaf ? StructureKind::symbol_node : StructureKind::group_tree, fields_.at(32 + 16 * i),
          is_leaf ? symbol_node_bytes : group_tree_bytes);
    }
  }

  void read_chunk_tree() {
    const std::uint64_t count = fields_.bytes.starts_with("TREE") ? fields_.at(6, 2) : 0;
    const std::uint64_t key = 8 + 8 * std::uint64_t{self_.rank};
    for (std::uint64_t i = 0, n = has(24 + (key + 8) * count) ? count : 0; i < n; ++i) {
      const RawFields entry = fields_.part(24 + (key + 8) * i);
      if (fields_.at(5, 1) == 0) {
        add(StructureKind::plain, entry.at(key), entry.at(0, 4));
      } else {
        add_chunk_tree(entry.at(key), self_.rank);
      }
    }
  }

  void read_symbol_node() {
    const std::uint64_t count = fields_.bytes.starts_with("SNOD") ? fields_.at(6, 2) : 0;
    for (std::uint64_t i = 0, n = has(8 + 40 * count) ? count : 0; i < n; ++i) {
      add_member(fields_.at(16 + 40 * i));
    }
  }

  Structure self_;
  RawFields fields_;
  std::vector<Structure> found_;
};

}  // namespace

Structure header_at(Address address, Reach reach) {
  return {StructureKind::object_header, address, header_guess, reach};
}

std::vector<Structure> structures_after(const Structure& structure, std::string_view bytes) {
  return StructureReader(structure, bytes).read();
}

}  // namespace nwbstim::h5
