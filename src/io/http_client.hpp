#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>

#include "io/byte_range.hpp"

namespace nwbstim::io {

/// Requests for the file at one URL. It keeps its connections open, follows redirects, and tries
/// again after a temporary failure. Any other failure is a FileError that starts with the URL. One
/// object serves one thread at a time.
class HttpClient {
 public:
  /// The most requests that are under way at once.
  static constexpr std::size_t most_at_once = 32;

  explicit HttpClient(std::string url);
  ~HttpClient();
  HttpClient(const HttpClient&) = delete;
  HttpClient& operator=(const HttpClient&) = delete;

  /// Calls `receive` for each range, in any order. Several are requested at once. The server must
  /// serve ranges, and always of the same version of the file.
  void fetch(std::span<const ByteRange> ranges,
             const std::function<void(const ByteRange&, std::string_view bytes)>& receive);
  /// The size of the file, after the first `fetch`. That one alone may pass the end of the file.
  [[nodiscard]] std::uint64_t size() const;

  /// The first `most_bytes` of the file, or all if it is shorter. Any server will do.
  std::string download(std::uint64_t most_bytes);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Grows while any client is at work, as a sign of life. A signal handler may ask for it.
unsigned transfer_activity();

}  // namespace nwbstim::io
