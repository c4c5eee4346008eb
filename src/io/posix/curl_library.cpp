#include "io/curl_library.hpp"

#include <dlfcn.h>

#include <nwbstim/error.hpp>

namespace nwbstim::io {
namespace {

void* open_curl() {
  for (const char* name : {"libcurl.so.4", "libcurl-gnutls.so.4", "libcurl.4.dylib"}) {
    if (void* library = dlopen(name, RTLD_NOW | RTLD_LOCAL)) {
      return library;
    }
  }
  throw InputError(
      "reading a URL needs libcurl, which is not installed; on Debian or Ubuntu, run "
      "`sudo apt install curl`");
}

CurlLibrary load_curl() {
  void* const library = open_curl();
  const auto bind = [&]<class Function>(Function& function, const std::string& name) {
    function = reinterpret_cast<Function>(dlsym(library, ("curl_" + name).c_str()));
    if (function == nullptr) {
      throw InputError("reading a URL needs libcurl 7.66 or later; this one has no curl_" + name);
    }
  };
  CurlLibrary functions{};
  bind(functions.easy_init, "easy_init");
  bind(functions.easy_setopt, "easy_setopt");
  bind(functions.easy_getinfo, "easy_getinfo");
  bind(functions.easy_strerror, "easy_strerror");
  bind(functions.easy_cleanup, "easy_cleanup");
  bind(functions.multi_init, "multi_init");
  bind(functions.multi_setopt, "multi_setopt");
  bind(functions.multi_add_handle, "multi_add_handle");
  bind(functions.multi_remove_handle, "multi_remove_handle");
  bind(functions.multi_perform, "multi_perform");
  bind(functions.multi_poll, "multi_poll");
  bind(functions.multi_info_read, "multi_info_read");
  bind(functions.multi_cleanup, "multi_cleanup");
  decltype(&curl_global_init) global_init = nullptr;
  bind(global_init, "global_init");
  if (global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK) {
    throw InputError("reading a URL needs libcurl, which failed to start");
  }
  return functions;
}

}  // namespace

const CurlLibrary& curl() {
  static const CurlLibrary loaded = load_curl();
  return loaded;
}

}  // namespace nwbstim::io
