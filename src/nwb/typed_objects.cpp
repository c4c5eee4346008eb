#include "nwb/typed_objects.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <nwbstim/error.hpp>
#include <nwbstim/text.hpp>

namespace nwbstim {

std::string make_uuid() {
  // No generator of our own, whose state a forked worker would share with its siblings.
  std::array<std::uint64_t, 2> bits{};
  if (getentropy(bits.data(), sizeof bits) != 0) {
    throw Error("the system gives no random numbers for an object_id");
  }
  return fmt::format("{:08x}-{:04x}-4{:03x}-{:04x}-{:012x}", bits[0] >> 32,
                     (bits[0] >> 16) & 0xFFFF, bits[0] & 0xFFF, 0x8000 | (bits[1] >> 50),
                     bits[1] & 0xFFFF'FFFF'FFFF);
}

h5::Object set_type(h5::Object object, std::string_view space, std::string_view nwb_type) {
  object.set_attribute("namespace", h5::Data::text(std::string(space)));
  object.set_attribute("neurodata_type", h5::Data::text(std::string(nwb_type)));
  object.set_attribute("object_id", h5::Data::text(make_uuid()));
  return object;
}

std::string group_name(std::string_view wanted, std::set<std::string>& taken) {
  std::string stem = valid_utf8(wanted.substr(0, 200));
  std::ranges::replace_if(
      stem, [](char c) { return c == '/' || c == ':' || c == '\\' || (c >= 0 && c < ' '); }, '_');
  if (stem.empty() || stem == "." || stem == "..") {
    stem += '_';
  }
  std::string name = stem;
  for (std::size_t n = taken.size(); !taken.insert(name).second; ++n) {
    name = taken.contains(stem + "_") ? fmt::format("{}_{}", stem, n) : stem + "_";
  }
  return name;
}

}  // namespace nwbstim
