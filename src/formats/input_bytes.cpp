#include "formats/input_bytes.hpp"

#include <fmt/format.h>

#include <nwbstim/error.hpp>
#include <nwbstim/url.hpp>

#include "formats/text_file.hpp"
#include "io/http_client.hpp"

namespace nwbstim {

std::string read_input(const std::filesystem::path& name, std::size_t max_bytes) {
  if (!is_url(name)) {
    return read_bytes(name, max_bytes);
  }
  std::string bytes = io::HttpClient(name.string()).download(max_bytes + 1);
  if (bytes.size() > max_bytes) {
    throw InputError(fmt::format("{}: is larger than the limit of {} MiB for a download",
                                 name.string(), max_bytes >> 20));
  }
  return bytes;
}

}  // namespace nwbstim
