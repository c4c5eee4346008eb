#include "abf/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <fstream>
#include <nwbstim/file_error.hpp>
#include <nwbstim/limits.hpp>
#include <nwbstim/url.hpp>
#include <sstream>

#include "support/decimal.hpp"
#include "support/strings.hpp"
#include "support/utf8.hpp"

namespace nwbstim::abf {

std::uint64_t Record::unsigned_at(std::size_t offset, std::size_t size) const {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < size && offset + size <= bytes_.size(); ++i) {
    value |= std::uint64_t{byte_at(bytes_, offset + i)} << (8 * i);
  }
  return value;
}

int Record::int16(std::size_t offset) const { return static_cast<std::int16_t>(bits16(offset)); }

unsigned Record::bits16(std::size_t offset) const {
  return static_cast<unsigned>(unsigned_at(offset, 2));
}

std::int64_t Record::int32(std::size_t offset) const {
  return static_cast<std::int32_t>(unsigned_at(offset, 4));
}

std::int64_t Record::uint32(std::size_t offset) const {
  return static_cast<std::int64_t>(unsigned_at(offset, 4));
}

std::int64_t Record::int64(std::size_t offset) const {
  return static_cast<std::int64_t>(unsigned_at(offset, 8));
}

float Record::float32(std::size_t offset) const {
  return std::bit_cast<float>(static_cast<std::uint32_t>(unsigned_at(offset, 4)));
}

double Record::decimal(std::size_t offset) const {
  double value = float32(offset);
  const std::string shortest = fmt::format("{}", float32(offset));
  read_double(shortest.data(), shortest.data() + shortest.size(), value);
  return value;
}

std::string Record::text(std::size_t offset, std::size_t length) const {
  std::string_view stored = bytes_.substr(std::min(offset, bytes_.size()), length);
  stored = stored.substr(0, stored.find('\0'));
  // pCLAMP writes the code page of Windows. Its µ and ° are those of Latin-1.
  const bool is_decoded = is_utf8(stored);
  std::string decoded;
  for (std::size_t i = 0; i < stored.size(); ++i) {
    if (byte_at(stored, i) < ' ') {
      decoded += ' ';
    } else if (is_decoded) {
      decoded += stored[i];
    } else {
      append_utf8(decoded, byte_at(stored, i));
    }
  }
  return std::string(trim(decoded));
}

Source::Source(const std::filesystem::path& path) : name_(path.string()) {
  if (is_url(path)) {
    remote_ = std::make_unique<io::RemoteFile>(name_);
    size_ = static_cast<std::int64_t>(remote_->size());
    return;
  }
  std::error_code error;
  size_ = static_cast<std::int64_t>(std::filesystem::file_size(path, error));
  if (error) {
    throw FileError(name_ + ": cannot be read: " + error.message(), error);
  }
  stream_ = std::make_unique<std::ifstream>(path, std::ios::binary);
  if (!*stream_) {
    throw FileError::last(path, "read");
  }
}

Source::Source(std::string bytes, std::string name)
    : name_(std::move(name)), size_(std::ssize(bytes)) {
  stream_ = std::make_unique<std::istringstream>(std::move(bytes));
}

void Source::fail(const std::string& cause) const { throw InputError(name_ + ": " + cause); }

void Source::require(const Section& section, std::string_view what) const {
  if (section.count == 0) {
    return;
  }
  if (section.offset < 0 || section.entry_bytes <= 0 || section.count < 0) {
    fail(fmt::format("is damaged: its header gives {} as {} entries of {} bytes at byte {}", what,
                     section.count, section.entry_bytes, section.offset));
  }
  if (section.count > (size_ - section.offset) / section.entry_bytes) {
    fail(fmt::format(
        "is cut short or damaged: {} would end at byte {:.0f}, but the file has {} bytes", what,
        static_cast<double>(section.offset) +
            static_cast<double>(section.count) * static_cast<double>(section.entry_bytes),
        size_));
  }
}

std::string Source::read(const Section& section, std::string_view what,
                         std::int64_t most_entries) const {
  require(section, what);
  if (section.count > most_entries) {
    fail(fmt::format("its header gives {} entries for {}, beyond the limit of {}", section.count,
                     what, most_entries));
  }
  const auto size = static_cast<std::size_t>(section.count * section.entry_bytes);
  if (size > limits::document_bytes) {
    fail(fmt::format("its header gives {} bytes for {}, beyond the limit of {}", size, what,
                     limits::document_bytes));
  }
  std::string bytes(size, '\0');
  if (size > 0) {
    read(section.offset, bytes);
  }
  return bytes;
}

void Source::read(std::int64_t offset, std::span<char> out) const {
  if (remote_) {
    remote_->read(static_cast<std::uint64_t>(offset), out);
    return;
  }
  const std::lock_guard held(reading_);
  stream_->clear();
  if (!stream_->seekg(offset).read(out.data(), std::ssize(out))) {
    fail(fmt::format("cannot be read at byte {}; it may have changed since it was opened", offset));
  }
}

}  // namespace nwbstim::abf
