#pragma once

#include <nwbstim/file_error.hpp>

#include "io/http_request.hpp"

/// What a reply that brings no data means, in the user's terms.
namespace nwbstim::io {

/// Whether the transfer was completed, and the server said yes.
bool succeeded(const HttpReply& reply);

/// Whether the same request may well succeed a moment later.
bool is_temporary(const HttpReply& reply);

/// The error for a reply that has not succeeded, after so many attempts.
FileError failure_of(const std::string& url, const HttpReply& reply, int attempts);

/// "URL: reason", for a failure that is neither a missing file nor a refusal.
FileError transfer_error(const std::string& url, std::string_view reason);

}  // namespace nwbstim::io
