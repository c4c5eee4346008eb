#pragma once

#include <cstdint>
#include <filesystem>
#include <istream>
#include <memory>
#include <mutex>
#include <span>
#include <string>

#include "io/remote_file.hpp"

/// The bytes of an ABF file. Nothing is read or allocated before it is known to lie in the file.
namespace nwbstim::abf {

/// Sections start at multiples of this many bytes.
inline constexpr std::int64_t block_bytes = 512;

/// Little-endian fields at fixed offsets. Those past its end are 0, as they are in a short header.
class Record {
 public:
  explicit Record(std::string_view bytes) : bytes_(bytes) {}

  [[nodiscard]] int int16(std::size_t offset) const;
  [[nodiscard]] unsigned bits16(std::size_t offset) const;
  [[nodiscard]] std::int64_t int32(std::size_t offset) const;
  [[nodiscard]] std::int64_t uint32(std::size_t offset) const;
  [[nodiscard]] std::int64_t int64(std::size_t offset) const;
  [[nodiscard]] float float32(std::size_t offset) const;
  /// A float32 as the number that was typed: -0.05, not -0.0500000007.
  [[nodiscard]] double decimal(std::size_t offset) const;
  /// UTF-8 without padding or control characters.
  [[nodiscard]] std::string text(std::size_t offset, std::size_t length) const;

 private:
  [[nodiscard]] std::uint64_t unsigned_at(std::size_t offset, std::size_t size) const;
  std::string_view bytes_;
};

/// A list of entries of one size.
struct Section {
  std::int64_t offset = 0;
  std::int64_t entry_bytes = 0;
  std::int64_t count = 0;
};

class Source {
 public:
  /// `path` may be a URL. Throws FileError if it cannot be opened.
  explicit Source(const std::filesystem::path& path);
  Source(std::string bytes, std::string name);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::int64_t size() const { return size_; }

  /// Throws InputError, which starts with the name of the file.
  [[noreturn]] void fail(const std::string& cause) const;
  /// Fails unless the whole section is in the file. `what` is its name, such as "the samples".
  void require(const Section& section, std::string_view what) const;
  /// The same, and reads it if it has at most `most_entries`.
  [[nodiscard]] std::string read(const Section& section, std::string_view what,
                                 std::int64_t most_entries) const;
  /// Several threads may call it at once.
  void read(std::int64_t offset, std::span<char> out) const;

 private:
  std::string name_;
  std::unique_ptr<std::istream> stream_;
  std::unique_ptr<io::RemoteFile> remote_;  ///< in place of the stream
  std::int64_t size_ = 0;
  mutable std::mutex reading_;
};

}  // namespace nwbstim::abf
