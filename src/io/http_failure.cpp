#include "io/http_failure.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace nwbstim::io {
namespace {

std::string transport_reason(const HttpReply& reply) {
  switch (reply.outcome) {
    case CURLE_PEER_FAILED_VERIFICATION:
      return fmt::format(
          "the certificate of the server cannot be verified ({}); if your institution signs its "
          "own, name its certificate in SSL_CERT_FILE",
          reply.curl_message);
    case CURLE_OPERATION_TIMEDOUT:
      return fmt::format(
          "the server did not answer in time ({}); NWBSTIM_HTTP_TIMEOUT sets the seconds to wait",
          reply.curl_message);
    case CURLE_TOO_MANY_REDIRECTS:
      return "its redirects go round in a loop";
    case CURLE_UNSUPPORTED_PROTOCOL:
      if (reply.status / 100 == 3) {
        return "it redirects to an address that is not HTTPS, which is not followed";
      }
      [[fallthrough]];
    default:
      return "cannot be read: " + reply.curl_message;
  }
}

}  // namespace

bool succeeded(const HttpReply& reply) {
  return reply.outcome == CURLE_OK && (reply.status == 200 || reply.status == 206);
}

bool is_temporary(const HttpReply& reply) {
  // A timeout, too many requests, and the faults of a server or a gateway that is overloaded. S3
  // says "slow down" with 503.
  constexpr std::array<long, 6> statuses{408, 429, 500, 502, 503, 504};
  constexpr std::array outcomes{
      CURLE_COULDNT_RESOLVE_HOST, CURLE_COULDNT_CONNECT, CURLE_OPERATION_TIMEDOUT,
      CURLE_SSL_CONNECT_ERROR,    CURLE_SEND_ERROR,      CURLE_RECV_ERROR,
      CURLE_GOT_NOTHING,          CURLE_PARTIAL_FILE,    CURLE_HTTP2,
      CURLE_HTTP2_STREAM};
  return reply.outcome == CURLE_OK ? std::ranges::count(statuses, reply.status) > 0
                                   : std::ranges::count(outcomes, reply.outcome) > 0;
}

FileError transfer_error(const std::string& url, std::string_view reason) {
  return {fmt::format("{}: {}", url, reason), std::make_error_code(std::errc::io_error)};
}

FileError failure_of(const std::string& url, const HttpReply& reply, int attempts) {
  const std::string tried = attempts > 1 ? fmt::format("; tried {} times", attempts) : "";
  if (reply.outcome != CURLE_OK) {
    return transfer_error(url, transport_reason(reply) + tried);
  }
  if (reply.status == 401 || reply.status == 403) {
    return {fmt::format("{}: the server refuses access (HTTP {}); the file may be private or under "
                        "embargo, or the link may be wrong or have expired",
                        url, reply.status),
            std::make_error_code(std::errc::permission_denied)};
  }
  if (reply.status == 404 || reply.status == 410) {
    return {fmt::format("{}: the server has no such file (HTTP {})", url, reply.status),
            std::make_error_code(std::errc::no_such_file_or_directory)};
  }
  return transfer_error(
      url, fmt::format("the server {} (HTTP {}){}",
                       is_temporary(reply) ? "is busy or out of order" : "does not give the file",
                       reply.status, tried));
}

}  // namespace nwbstim::io
