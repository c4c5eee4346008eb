#pragma once

// The library that is loaded may be older than this header, so the older options are used.
#define CURL_DISABLE_DEPRECATION
#include <curl/curl.h>

namespace nwbstim::io {

/// The functions of libcurl. Except on Windows, it is loaded when the first URL is read: work on
/// local files does not wait for it and the thirty libraries that it needs, and a wheel uses the
/// libcurl of the system, which knows where that keeps its certificates.
struct CurlLibrary {
  decltype(&curl_easy_init) easy_init;
  decltype(&curl_easy_setopt) easy_setopt;
  decltype(&curl_easy_getinfo) easy_getinfo;
  decltype(&curl_easy_strerror) easy_strerror;
  decltype(&curl_easy_cleanup) easy_cleanup;
  decltype(&curl_multi_init) multi_init;
  decltype(&curl_multi_setopt) multi_setopt;
  decltype(&curl_multi_add_handle) multi_add_handle;
  decltype(&curl_multi_remove_handle) multi_remove_handle;
  decltype(&curl_multi_perform) multi_perform;
  decltype(&curl_multi_poll) multi_poll;
  decltype(&curl_multi_info_read) multi_info_read;
  decltype(&curl_multi_cleanup) multi_cleanup;
};

/// Throws InputError if libcurl is not installed.
const CurlLibrary& curl();

}  // namespace nwbstim::io
