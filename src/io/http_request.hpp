#pragma once

#include <array>
#include <map>
#include <string>

#include "io/byte_range.hpp"
#include "io/curl_library.hpp"

namespace nwbstim::io {

/// What came of one request, after its redirects.
struct HttpReply {
  CURLcode outcome = CURLE_OK;
  std::string curl_message{};  ///< libcurl's words for an `outcome` that is a failure
  long status = 0;             ///< 0 if no answer came
  std::string final_url{};
  std::map<std::string, std::string> headers{};  ///< by their names in lower case
  std::string body{};
  bool is_cut_off = false;  ///< whether more came than was wanted
  bool is_http_1_0 = false;

  /// Empty if the reply has none of that name.
  [[nodiscard]] std::string header(const std::string& name) const;
};

/// One GET request that runs on a multi handle of libcurl, from its construction until `finish`.
/// HEAD is never used, because a link that S3 has signed holds for one method only.
class HttpRequest {
 public:
  /// Asks for the range, and ends the transfer if more bytes come than that has.
  HttpRequest(CURLM* multi, const std::string& url, const ByteRange& range);
  ~HttpRequest();
  HttpRequest(const HttpRequest&) = delete;
  HttpRequest& operator=(const HttpRequest&) = delete;

  [[nodiscard]] CURL* handle() const { return handle_; }
  /// Once libcurl has reported the `outcome`.
  HttpReply finish(CURLcode outcome);

 private:
  static std::size_t on_header(char* data, std::size_t size, std::size_t count, void* request);
  static std::size_t on_body(char* data, std::size_t size, std::size_t count, void* request);

  CURLM* multi_;
  CURL* handle_ = nullptr;
  std::uint64_t most_bytes_;
  HttpReply reply_;
  std::array<char, CURL_ERROR_SIZE> error_{};
};

}  // namespace nwbstim::io
