// Windows has no libcurl to load, so it is linked into the program.
#include "io/curl_library.hpp"

#include <nwbstim/error.hpp>

namespace nwbstim::io {

const CurlLibrary& curl() {
  static const bool has_started = curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK;
  if (!has_started) {
    throw InputError("reading a URL needs libcurl, which failed to start");
  }
  static constexpr CurlLibrary linked{
      curl_easy_init,           curl_easy_setopt,   curl_easy_getinfo, curl_easy_strerror,
      curl_easy_cleanup,        curl_multi_init,    curl_multi_setopt, curl_multi_add_handle,
      curl_multi_remove_handle, curl_multi_perform, curl_multi_poll,   curl_multi_info_read,
      curl_multi_cleanup};
  return linked;
}

}  // namespace nwbstim::io
