#pragma once

#include <optional>

#include "io/http_request.hpp"

/// Checks that a reply holds the bytes that were asked for, of the file that was read so far.
namespace nwbstim::io {

/// What a server says to tell one version of a file from the next. A text is empty if it does not.
struct FileVersion {
  std::uint64_t size = 0;
  std::string etag{};
  std::string last_modified{};
};

/// Whether the range starts after the last byte of the file.
bool is_past_the_end(const HttpReply& reply);

/// Throws FileError if the reply is HTML, as when the URL is that of a page about the file.
void refuse_web_page(const std::string& url, const HttpReply& reply);

/// The version of the file that the reply comes from. Throws FileError unless it is the `earlier`
/// one, and the body is all that the file has of the range.
FileVersion check_range(const std::string& url, const ByteRange& range, const HttpReply& reply,
                        const std::optional<FileVersion>& earlier);

}  // namespace nwbstim::io
