#include "render/frames/rig.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace nwbstim::frames {
namespace {

using Logged = nlohmann::json;

/// The value at the end of a path of keys, or null.
const Logged* logged_at(const Logged& root, std::initializer_list<const char*> keys) {
  const Logged* node = &root;
  for (const char* key : keys) {
    if (!node->contains(key)) {
      return nullptr;
    }
    node = &node->at(key);
  }
  return node;
}

/// What Stytra logged of a stimulus. It has no keys if there is nothing.
Logged entry_of(const Component& stimulus) {
  const auto* text = std::get_if<std::string>(find(stimulus.parameters(), "source_parameters"));
  return text != nullptr ? Logged::parse(*text, nullptr, /*allow_exceptions=*/false) : Logged();
}

/// NaN if there is no such number.
double logged_value(const Logged& entry, const char* key) {
  const Logged* node = logged_at(entry, {key});
  return node != nullptr && node->is_number() ? node->get<double>() : NAN;
}

bool holds_numbers(const Logged* node, std::size_t count) {
  return node != nullptr && node->is_array() && node->size() == count &&
         std::all_of(node->begin(), node->end(),
                     [](const Logged& item) { return item.is_number(); });
}

/// A place is inside if a line from it to the right crosses an odd number of sides.
Mask polygon_mask(std::vector<std::array<double, 2>> corners) {
  return [corners = std::move(corners)](double right, double down) {
    bool inside = false;
    std::array<double, 2> from = corners.back();
    for (const auto& to : corners) {
      if ((from[1] > down) != (to[1] > down) &&
          right < from[0] + (down - from[1]) / (to[1] - from[1]) * (to[0] - from[0])) {
        inside = !inside;
      }
      from = to;
    }
    return inside;
  };
}

}  // namespace

Rig rig_of(const VisualProtocol& protocol) {
  if (protocol.source_metadata.empty()) {
    return {};
  }
  const Logged log = Logged::parse(protocol.source_metadata, nullptr, /*allow_exceptions=*/false);
  const Logged* millimetres = logged_at(log, {"stimulus", "calibration_params", "mm_px"});
  const Logged* size = logged_at(log, {"stimulus", "display_params", "size"});
  Rig rig;
  if (millimetres != nullptr && millimetres->is_number() && millimetres->get<double>() > 0) {
    rig.pixel = millimetres->get<double>() * 1e-3;
    if (holds_numbers(size, 2) && size->front().get<double>() > 0) {
      rig.width = *rig.pixel * size->front().get<double>();
    }
  }
  return rig;
}

Mask mask_of(const Component& stimulus) {
  // Stytra's rings take a mask, but do not apply it.
  if (stimulus.type().is_a("RadialSineStimulusComponent")) {
    return {};
  }
  const Logged entry = entry_of(stimulus);
  const Logged* mask = logged_at(entry, {"clip_mask"});
  // Stytra saves None as 0.
  if (mask == nullptr || mask->is_null() || (mask->is_number() && mask->get<double>() == 0)) {
    return {};
  }
  if (mask->is_number()) {
    return [radius = mask->get<double>()](double right, double down) {
      return (right - 0.5) * (right - 0.5) + (down - 0.5) * (down - 0.5) < radius * radius;
    };
  }
  if (holds_numbers(mask, 4)) {
    const auto [left, top, width, height] = mask->get<std::array<double, 4>>();
    return polygon_mask(
        {{left, top}, {left + width, top}, {left + width, top + height}, {left, top + height}});
  }
  // Each pixel is tested against each side, so the sides are limited. A smooth outline needs fewer.
  constexpr std::size_t most_corners = 1000;
  if (mask->is_array() && mask->size() >= 3 && mask->size() <= most_corners &&
      std::all_of(mask->begin(), mask->end(),
                  [](const Logged& corner) { return holds_numbers(&corner, 2); })) {
    return polygon_mask(mask->get<std::vector<std::array<double, 2>>>());
  }
  throw CheckError("its clip_mask is not a radius, a rectangle, or a polygon of 3 to " +
                   std::to_string(most_corners) + " corners");
}

bool lacks_conversion(const Component& stimulus) {
  const Logged entry = entry_of(stimulus);
  const std::string& type = stimulus.type().name;
  // The importer rounds to 15 digits.
  const auto same = [](double a, double b) { return std::abs(a - b) <= 1e-12 * std::abs(b); };
  if (type == "radial_sine") {
    return same(stimulus.number("period"), logged_value(entry, "period") * 1e-3);
  }
  if (type == "random_dots") {
    const bool is_driven = logged_at(entry, {"df_param", "theta"}) != nullptr;
    return logged_value(entry, "theta_relative") != 0 &&
           same(stimulus.number("direction"), is_driven ? 0 : logged_value(entry, "theta"));
  }
  const auto* second = std::get_if<std::vector<double>>(find(stimulus.parameters(), "color_2"));
  return type == "windmill" && entry.contains("color") && !entry.contains("color_1") &&
         std::fmod(stimulus.number("n_arms"), 2) == 0 && second != nullptr &&
         *second == std::vector<double>(3) && entry.at("color") != Logged{0, 0, 0};
}

}  // namespace nwbstim::frames
