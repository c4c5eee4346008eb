#include <nwbstim/url.hpp>

#include "support/strings.hpp"

namespace nwbstim {

bool is_url(const std::filesystem::path& name) {
  const std::string start = lower_case(name.string().substr(0, 8));
  return start.starts_with("http://") || start == "https://";
}

std::filesystem::path file_name_of(const std::filesystem::path& name) {
  if (!is_url(name)) {
    return name.filename();
  }
  std::string url = name.string();
  url = url.substr(0, url.find_first_of("?#"));
  url.erase(url.find_last_not_of('/') + 1);
  return url.substr(url.rfind('/') + 1);
}

}  // namespace nwbstim
