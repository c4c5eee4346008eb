#include "render/frames/painter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/quantity.hpp>

namespace nwbstim::frames {
namespace {

const Component* driver_of(const Component& stimulus, std::string_view name) {
  const auto& children = stimulus.components();
  const auto found = std::ranges::find(children, name, &Component::name);
  return found == children.end() || is_visual(*found) ? nullptr : &*found;
}

Varying varying(Setup& setup, const std::string& name, double stored) {
  setup.used.insert(name);
  Varying value{.name = name, .stored = stored};
  if (const Component* driver = driver_of(setup.shown.stimulus, name)) {
    value.driver = *driver;
    value.prepared.emplace(Stimulus(*driver));
  }
  return value;
}

}  // namespace

double Varying::at(double time) const {
  const double value = prepared ? stored + prepared->at(time) : stored;
  if (!std::isfinite(value)) {
    throw CheckError(fmt::format("its {} is {} after {}, but must be finite", name, value,
                                 format_quantity(time, "s")));
  }
  return value;
}

Colour VaryingColour::at(double time) const {
  Colour colour{};
  for (std::size_t i = 0; i < colour.size(); ++i) {
    colour[i] = std::clamp(channels[i].at(time), 0.0, 1.0);
  }
  return colour;
}

bool Setup::has(const std::string& name) const {
  return find(shown.stimulus.parameters(), name) != nullptr ||
         driver_of(shown.stimulus, name) != nullptr;
}

std::string Setup::text(std::string_view name) const {
  const auto* value = std::get_if<std::string>(find(shown.stimulus.parameters(), name));
  return value != nullptr ? *value : "";
}

Varying Setup::number(const std::string& name) {
  const Value* value = find(shown.stimulus.parameters(), name);
  return varying(*this, name, value != nullptr ? as_number(*value).value_or(0) : 0);
}

VaryingColour Setup::colour(const std::string& name) {
  const auto* stored = std::get_if<std::vector<double>>(find(shown.stimulus.parameters(), name));
  VaryingColour value;
  if (stored == nullptr || stored->size() != value.channels.size()) {
    throw CheckError(fmt::format("its {} needs three values: red, green and blue", name));
  }
  for (std::size_t i = 0; i < value.channels.size(); ++i) {
    value.channels[i] = varying(*this, fmt::format("{}[{}]", name, i), (*stored)[i]);
  }
  return value;
}

Pixel to_pixel(const Colour& colour) {
  Pixel pixel{};
  std::ranges::transform(colour, pixel.begin(), [](double channel) {
    return static_cast<std::uint8_t>(std::lround(255 * channel));
  });
  return pixel;
}

void fill(std::span<std::uint8_t> rgb, Pixel pixel) {
  if (rgb.empty()) {
    return;
  }
  // Each copy doubles what is filled, so the work is done by a few long copies.
  std::ranges::copy(pixel, rgb.begin());
  for (std::size_t done = pixel.size(); done < rgb.size(); done *= 2) {
    std::copy_n(rgb.data(), std::min(done, rgb.size() - done), rgb.data() + done);
  }
}

double positive_length(const Varying& length, double time) {
  const double value = length.at(time);
  if (!(value > 0)) {
    throw CheckError(fmt::format("its {} is {} after {}, but must be above 0", length.name,
                                 format_quantity(value, "m"), format_quantity(time, "s")));
  }
  return value;
}

Painter full_field_painter(Setup& setup) {
  return [colour = setup.colour("color")](double time, std::span<std::uint8_t> rgb) {
    fill(rgb, to_pixel(colour.at(time)));
  };
}

}  // namespace nwbstim::frames
