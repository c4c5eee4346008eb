#include "io/http_request.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cstdlib>
#include <nwbstim/error.hpp>

#include "support/strings.hpp"

namespace nwbstim::io {
namespace {

/// Seconds that a server may take to accept a connection, or stay silent on one.
constexpr int default_timeout = 20;
/// Bytes per second below which a transfer counts as silent. Any modem is faster.
constexpr long slowest_transfer = 100;
/// An archive needs one or two. More than this is a loop.
constexpr long most_redirects = 10;

long timeout_seconds() {
  const char* const given = std::getenv("NWBSTIM_HTTP_TIMEOUT");
  const std::string_view text = given == nullptr ? "" : given;
  int seconds = default_timeout;
  if (!text.empty()) {
    const auto read = std::from_chars(text.data(), text.data() + text.size(), seconds);
    if (read.ec != std::errc() || read.ptr != text.data() + text.size() || seconds < 1) {
      throw InputError(fmt::format(
          "NWBSTIM_HTTP_TIMEOUT is \"{}\", but must be a whole number of seconds, 1 or more",
          text));
    }
  }
  return seconds;
}

/// The file of trusted certificates, by the variables that curl and Python read. Null for the
/// system's own.
const char* certificate_file() {
  for (const char* variable : {"CURL_CA_BUNDLE", "SSL_CERT_FILE"}) {
    if (const char* file = std::getenv(variable); file != nullptr && *file != '\0') {
      return file;
    }
  }
  return nullptr;
}

}  // namespace

std::string HttpReply::header(const std::string& name) const {
  const auto found = headers.find(name);
  return found == headers.end() ? "" : found->second;
}

HttpRequest::HttpRequest(CURLM* multi, const std::string& url, const ByteRange& range)
    : multi_(multi), most_bytes_(range.size()) {
  const long timeout = timeout_seconds();
  const std::string bytes = fmt::format("{}-{}", range.begin, range.end - 1);
  // What was asked for in private must not be answered in the open.
  const long protocols = lower_case(url).starts_with("https:")
                             ? long{CURLPROTO_HTTPS}
                             : long{CURLPROTO_HTTPS | CURLPROTO_HTTP};
  handle_ = curl().easy_init();
  if (handle_ == nullptr) {
    throw std::bad_alloc();
  }
  const auto set = [&](CURLoption option, auto value) {
    curl().easy_setopt(handle_, option, value);
  };
  set(CURLOPT_URL, url.c_str());
  set(CURLOPT_RANGE, bytes.c_str());
  set(CURLOPT_USERAGENT, "nwbstim/" NWBSTIM_VERSION);
  set(CURLOPT_PROTOCOLS, protocols);
  set(CURLOPT_REDIR_PROTOCOLS, protocols);
  set(CURLOPT_FOLLOWLOCATION, 1L);
  set(CURLOPT_MAXREDIRS, most_redirects);
  set(CURLOPT_SSL_VERIFYPEER, 1L);
  set(CURLOPT_SSL_VERIFYHOST, 2L);
  if (const char* file = certificate_file()) {
    set(CURLOPT_CAINFO, file);
  }
  set(CURLOPT_CONNECTTIMEOUT, timeout);
  set(CURLOPT_LOW_SPEED_TIME, timeout);
  set(CURLOPT_LOW_SPEED_LIMIT, slowest_transfer);
  set(CURLOPT_NOSIGNAL, 1L);
  set(CURLOPT_SUPPRESS_CONNECT_HEADERS, 1L);
  set(CURLOPT_ERRORBUFFER, error_.data());
  set(CURLOPT_HEADERFUNCTION, on_header);
  set(CURLOPT_HEADERDATA, this);
  set(CURLOPT_WRITEFUNCTION, on_body);
  set(CURLOPT_WRITEDATA, this);
  if (curl().multi_add_handle(multi_, handle_) != CURLM_OK) {
    curl().easy_cleanup(handle_);
    throw std::bad_alloc();
  }
}

HttpRequest::~HttpRequest() {
  curl().multi_remove_handle(multi_, handle_);
  curl().easy_cleanup(handle_);
}

// An exception must not pass through libcurl. A callback that takes less than it is given ends the
// transfer.
std::size_t HttpRequest::on_header(char* data, std::size_t /*size*/, std::size_t count,
                                   void* request) try {
  HttpReply& reply = static_cast<HttpRequest*>(request)->reply_;
  std::string_view line(data, count);
  line = line.substr(0, line.find_first_of("\r\n"));
  if (line.starts_with("HTTP/")) {
    reply.headers.clear();  // those before were of a redirect
    reply.is_http_1_0 = line.starts_with("HTTP/1.0");
  } else if (const auto colon = line.find(':'); colon != std::string_view::npos) {
    reply.headers[lower_case(line.substr(0, colon))] = trim(line.substr(colon + 1));
  }
  return count;
} catch (const std::bad_alloc&) {
  return 0;
}

std::size_t HttpRequest::on_body(char* data, std::size_t /*size*/, std::size_t count,
                                 void* request) try {
  auto& self = *static_cast<HttpRequest*>(request);
  const std::size_t kept =
      std::min<std::uint64_t>(count, self.most_bytes_ - self.reply_.body.size());
  self.reply_.body.append(data, kept);
  self.reply_.is_cut_off = kept < count;
  return kept;
} catch (const std::bad_alloc&) {
  return 0;
}

HttpReply HttpRequest::finish(CURLcode outcome) {
  const char* url = nullptr;
  curl().easy_getinfo(handle_, CURLINFO_EFFECTIVE_URL, &url);
  curl().easy_getinfo(handle_, CURLINFO_RESPONSE_CODE, &reply_.status);
  reply_.final_url = url == nullptr ? "" : url;
  reply_.outcome = reply_.is_cut_off ? CURLE_OK : outcome;
  reply_.curl_message = error_[0] != '\0' ? error_.data() : curl().easy_strerror(outcome);
  return std::move(reply_);
}

}  // namespace nwbstim::io
