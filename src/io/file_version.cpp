#include "io/file_version.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "io/http_failure.hpp"
#include "support/strings.hpp"

namespace nwbstim::io {
namespace {

/// The number after the first `mark` in a header such as "bytes 0-99/1000".
std::optional<std::uint64_t> number_after(std::string_view header, char mark) {
  const std::size_t at = header.find(mark);
  std::uint64_t number = 0;
  const bool found =
      at != std::string_view::npos &&
      std::from_chars(header.data() + at + 1, header.data() + header.size(), number).ec ==
          std::errc();
  return found ? std::optional(number) : std::nullopt;
}

/// The ETag decides where there is one, since copies of a file on several servers differ in date.
bool is_same_version(const FileVersion& a, const FileVersion& b) {
  if (a.size != b.size) {
    return false;
  }
  if (!a.etag.empty() && !b.etag.empty()) {
    return a.etag == b.etag;
  }
  return a.last_modified.empty() || b.last_modified.empty() || a.last_modified == b.last_modified;
}

}  // namespace

bool is_past_the_end(const HttpReply& reply) {
  return reply.outcome == CURLE_OK && reply.status == 416;
}

void refuse_web_page(const std::string& url, const HttpReply& reply) {
  const std::size_t first = reply.body.find_first_not_of(" \t\r\n");
  const bool is_start =
      reply.status == 200 || number_after(reply.header("content-range"), ' ') == 0;
  if (is_start && lower_case(reply.header("content-type")).starts_with("text/html") &&
      first != std::string::npos && reply.body[first] == '<') {
    throw transfer_error(url, "is a web page; give the link that downloads the file itself");
  }
}

FileVersion check_range(const std::string& url, const ByteRange& range, const HttpReply& reply,
                        const std::optional<FileVersion>& earlier) {
  const std::string served = reply.header("content-range");
  // A server may send the whole file where the range covers it.
  const bool is_whole = reply.status == 200 && range.begin == 0 && !reply.is_cut_off;
  if (reply.status == 200 && !is_whole) {
    throw transfer_error(url,
                         "the server does not support range requests, so the file cannot be read "
                         "in parts; download it, and give its path");
  }
  const std::optional<std::uint64_t> size = is_whole                 ? reply.body.size()
                                            : is_past_the_end(reply) ? 0
                                                                     : number_after(served, '/');
  if (!size) {
    throw transfer_error(
        url, "the server does not say how large the file is; download it, and give its path");
  }
  const FileVersion version{*size, reply.header("etag"), reply.header("last-modified")};
  if (earlier && !is_same_version(*earlier, version)) {
    throw transfer_error(url, "has changed on the server while it was being read; try again");
  }
  if (reply.status == 206 &&
      (number_after(served, ' ') != range.begin || reply.is_cut_off ||
       range.begin + reply.body.size() != std::min(range.end, version.size))) {
    throw transfer_error(
        url, fmt::format("the server sent {} bytes as \"{}\" when asked for bytes {}-{}; download "
                         "the file, and give its path",
                         reply.body.size(), served, range.begin, range.end - 1));
  }
  return version;
}

}  // namespace nwbstim::io
