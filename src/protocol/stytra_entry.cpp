#include "protocol/stytra_entry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <nwbstim/rounding.hpp>
#include <nwbstim/shapes/tabulated.hpp>

#include "support/decimal.hpp"

namespace nwbstim {
namespace {

/// Stytra's units of length and of colour, in ours.
constexpr double millimetre = 1e-3;
constexpr double colour_step = 1.0 / 255;

/// A key of a log entry, the parameter that it is, and the factor from Stytra's unit to ours.
struct LogKey {
  std::string_view key;
  std::string_view parameter;
  double scale = 1;
};

struct StytraClass {
  std::vector<std::string_view> names;
  std::string_view type;
  std::vector<LogKey> keys;
};

const StytraClass* class_named(std::string_view name) {
  const auto placed = [](std::vector<LogKey> keys) {
    keys.insert(keys.end(), {{"x", "x", millimetre},
                             {"y", "y", millimetre},
                             {"theta", "theta"},
                             {"wave_shape", "wave_shape"},
                             {"color", "color_1", colour_step},
                             {"color_1", "color_1", colour_step},
                             {"color_2", "color_2", colour_step}});
    return keys;
  };
  static const std::vector<StytraClass> classes{
      {{"pause"}, "pause", {{"color", "color", colour_step}}},
      {{"flash", "full_field"}, "full_field", {{"color", "color", colour_step}}},
      {{"gratings", "moving_gratings"},
       "grating",
       placed({{"grating_period", "period", millimetre},
               {"background_color", "color_2", colour_step}})},
      {{"windmill"}, "windmill", placed({{"n_arms", "n_arms"}})},
      {{"seamless_image"}, "tiled_image", placed({{"background_name", "image"}})},
      {{"radial_sine_centering", "radial_sine"},
       "radial_sine",
       {{"period", "period", millimetre}, {"velocity", "velocity", millimetre}}},
      {{"random_dots"},
       "random_dots",
       {{"dot_density", "density", 1e6},
        {"dot_radius", "radius", millimetre},
        {"velocity", "velocity", millimetre},
        {"coherence", "coherence"},
        {"theta", "direction"},
        {"max_coherent_for", "lifetime"},
        {"color_dots", "color_1", colour_step},
        {"color_bg", "color_2", colour_step}}}};
  const auto found = std::ranges::find_if(classes, [&](const StytraClass& known) {
    return std::ranges::count(known.names, name) != 0;
  });
  return found == classes.end() ? nullptr : &*found;
}

std::optional<double> logged_number(const DocumentNode* node, double scale = 1) {
  if (node == nullptr || node->kind != DocumentNode::Kind::scalar || node->quoted) {
    return std::nullopt;
  }
  if (node->text == "true" || node->text == "false") {
    return node->text == "true" ? 1 : 0;
  }
  const std::optional<double> value = finite_number(node->text);
  if (!value || !std::isfinite(*value * scale)) {
    return std::nullopt;
  }
  return scale == 1 ? *value : round_decimal(*value * scale, 0);
}

/// Empty unless every item is a number.
std::vector<double> logged_numbers(const DocumentNode* node, double scale = 1) {
  std::vector<double> values;
  for (std::size_t i = 0; node != nullptr && i < node->items.size(); ++i) {
    const auto value = logged_number(&node->items[i], scale);
    if (!value) {
      return {};
    }
    values.push_back(*value);
  }
  return values;
}

/// The distance covered at a velocity that is linear between points. Where the velocity changes,
/// 100 straight pieces follow the parabola to a ten-thousandth of its sag.
Piecewise integrated(const Piecewise& velocity) {
  Piecewise position{.times = {0}, .values = {0}, .duration = velocity.duration};
  const std::size_t n = velocity.times.size();
  for (std::size_t k = 0; k < n; ++k) {
    const double from = velocity.times[k];
    const double length = (k + 1 < n ? velocity.times[k + 1] : velocity.duration->value) - from;
    const double change = k + 1 < n ? velocity.values[k + 1] - velocity.values[k] : 0;
    const double reached = position.values.back();
    const int pieces = length <= 0 ? 0 : change == 0 || n > 10'000 ? 1 : 100;
    for (int piece = 1; piece <= pieces; ++piece) {
      const double share = static_cast<double>(piece) / pieces;
      position.times.push_back(std::max(position.times.back(), from + share * length));
      position.values.push_back(reached +
                                share * length * (velocity.values[k] + share * change / 2));
    }
  }
  return position;
}

/// Turns one entry of the log into a stimulus.
struct EntryImporter {
  const DocumentNode& entry;
  const StytraClass* known;
  double duration;
  std::vector<std::string> notes{};

  [[nodiscard]] const LogKey* key_of(std::string_view key, const ComponentType& type) const {
    const auto is_it = [&](const LogKey& candidate) {
      return candidate.key == key && type.field(candidate.parameter) != nullptr;
    };
    const auto found = known != nullptr ? std::ranges::find_if(known->keys, is_it)
                                        : std::vector<LogKey>::const_iterator{};
    return known != nullptr && found != known->keys.end() ? &*found : nullptr;
  }

  void add_parameters(Component::Draft& draft) const {
    for (const auto& item : entry.items) {
      const LogKey* key = key_of(item.key, *draft.type);
      const FieldKind kind =
          key != nullptr ? draft.type->field(key->parameter)->kind : FieldKind::text;
      // Stytra saves None and arrays as 0, so a colour or a text may be a number that means
      // nothing.
      if (key != nullptr && kind == FieldKind::text && item.quoted) {
        set(draft.parameters, key->parameter, item.text == "sinusoidal" ? "sine" : item.text);
      } else if (key != nullptr && kind == FieldKind::array && item.items.size() == 3) {
        set(draft.parameters, key->parameter, logged_numbers(&item, key->scale));
      } else if (const auto number =
                     kind <= FieldKind::count ? logged_number(&item, key->scale) : std::nullopt) {
        set(draft.parameters, key->parameter, *number);
      }
    }
  }

  void add_drivers(Component::Draft& draft) {
    const DocumentNode* table = entry.find("df_param");
    const std::vector<double> times = logged_numbers(table != nullptr ? table->find("t") : nullptr);
    for (std::size_t i = 0; table != nullptr && i < table->items.size(); ++i) {
      const DocumentNode& column = table->items[i];
      if (column.key != "t" && !add_driver(draft, column, times)) {
        notes.push_back(
            fmt::format("its column \"{}\" is no series of numbers in time, and is kept in "
                        "source_parameters alone",
                        column.key));
      }
    }
  }

  bool add_driver(Component::Draft& draft, const DocumentNode& column,
                  const std::vector<double>& times) {
    const std::string moved = column.key.starts_with("vel_") &&
                                      entry.find("df_param")->find(column.key.substr(4)) == nullptr
                                  ? column.key.substr(4)
                                  : "";
    const LogKey* key = key_of(moved.empty() ? column.key : moved, *draft.type);
    key = key != nullptr && draft.type->field(key->parameter)->kind <= FieldKind::count ? key
                                                                                        : nullptr;
    Piecewise driver{.times = times,
                     .values = logged_numbers(&column, key != nullptr ? key->scale : 1)};
    if (times.empty() || driver.values.size() != times.size() || times.front() < 0 ||
        !std::ranges::is_sorted(times) || std::max(duration, times.back()) == 0) {
      return false;
    }
    // Stytra holds the first value before the first time, and the last after the last.
    if (times.front() > 0) {
      driver.times.insert(driver.times.begin(), 0);
      driver.values.insert(driver.values.begin(), double{driver.values.front()});
    }
    driver.duration = std::max(duration, times.back());
    const auto add = [&](Piecewise shape, std::string name, std::string description) {
      shape.name =
          draft.type->field(name) != nullptr && key == nullptr ? "logged " + name : std::move(name);
      shape.description = std::move(description);
      draft.components.emplace_back(std::move(shape));
    };
    const std::string name = key != nullptr  ? std::string(key->parameter)
                             : moved.empty() ? column.key
                                             : moved;
    const std::string units_note = key != nullptr ? "" : "In the units of the log.";
    if (key != nullptr) {
      set(draft.parameters, name, 0.0);  // the logged value is only where it happened to be
    }
    if (moved.empty()) {
      add(std::move(driver), name, units_note);
    } else {
      add(integrated(driver), name,
          fmt::format("The integral of {}, from 0. {}", column.key, units_note));
      add(std::move(driver), column.key, key != nullptr ? "In SI units." : units_note);
    }
    return true;
  }

  /// Stytra draws sin(r √(2π / period) + velocity t), with r and the period in millimetres. So its
  /// rings are not a period apart, and its velocity is that of the phase, and inward.
  void convert_rings(Component::Draft& draft) {
    const auto period = logged_number(entry.find("period"));
    if (!period || !(*period > 0)) {
      return;
    }
    if (!draft.components.empty()) {
      throw ComponentError(draft.name, {{"", "Stytra's own rings have no df_param"}});
    }
    const double spacing = std::sqrt(2 * std::numbers::pi * *period) * millimetre;
    const double phase_velocity = logged_number(entry.find("velocity")).value_or(0);
    set(draft.parameters, "period", spacing);
    set(draft.parameters, "velocity", 0 - phase_velocity * spacing / (2 * std::numbers::pi));
    notes.emplace_back(
        "its period and velocity are converted to the spacing and the outward speed of the rings "
        "that Stytra draws");
  }

  /// The dots that have a `theta_relative` move along its sum with theta. The others move a quarter
  /// of a turn before theta, which is upward for a theta of 0.
  void convert_dots(Component::Draft& draft) const {
    const Value* theta = find(draft.parameters, "direction");
    const double offset =
        logged_number(entry.find("theta_relative")).value_or(-std::numbers::pi / 2);
    set(draft.parameters, "direction", (theta != nullptr ? *as_number(*theta) : 0) + offset);
  }

  /// The windmill that has a single `color` has a dark arm at the bottom. With an even number of
  /// arms, its top arm is dark too, and the top arm is the one that has color_1.
  void convert_windmill(Component::Draft& draft) {
    const std::vector<double> colour = logged_numbers(entry.find("color"), colour_step);
    if (colour.size() != 3 || entry.find("color_1") != nullptr) {
      return;
    }
    std::vector<double> background = logged_numbers(entry.find("background_color"), colour_step);
    background.resize(3);
    const bool is_even = std::fmod(logged_number(entry.find("n_arms")).value_or(1), 2) == 0;
    set(draft.parameters, is_even ? "color_2" : "color_1", colour);
    set(draft.parameters, is_even ? "color_1" : "color_2", background);
    if (is_even) {
      notes.emplace_back("its color is stored as color_2, because Stytra leaves the top arm dark");
    }
  }

  Component import(const std::string& name, const std::string& class_name, double start) {
    Component::Draft draft{
        .type = TypeCatalog::built_in().at(known != nullptr ? known->type : "other_visual"),
        .name = name,
        .start_time = start,
        .parameters = {{"duration", duration}, {"source_parameters", to_json(entry)}}};
    if (known == nullptr) {
      draft.parameters.push_back({"source_class", class_name});
    }
    add_parameters(draft);
    add_drivers(draft);
    if (draft.type->name == "radial_sine") {
      convert_rings(draft);
    } else if (draft.type->name == "random_dots") {
      convert_dots(draft);
    } else if (draft.type->name == "windmill") {
      convert_windmill(draft);
    }
    return Component(std::move(draft));
  }
};

}  // namespace

Component import_stytra_entry(const DocumentNode& entry, std::map<std::string, int>& name_counts,
                              std::vector<std::string>& notes) {
  const DocumentNode* name_node = entry.find("name");
  const std::string class_name =
      name_node != nullptr && !name_node->text.empty() ? name_node->text : "unnamed";
  std::string name = class_name;
  while (++name_counts[name] > 1) {
    name = fmt::format("{}_{}", class_name,
                       name == class_name ? name_counts[class_name] : ++name_counts[class_name]);
  }
  const auto start = logged_number(entry.find("t_start"));
  const auto stop = logged_number(entry.find("t_stop"));
  const bool stopped = start && stop && *stop >= *start;
  const auto duration = stopped ? std::optional(round_decimal(*stop - *start, *stop, 14))
                                : logged_number(entry.find("duration"));
  if (!start || !duration) {
    throw InputError(fmt::format("\"{}\" needs a t_start, and a t_stop or a duration", name));
  }
  if (!stopped) {
    notes.push_back(fmt::format("\"{}\" has no t_stop, so it lasts its planned duration", name));
  }
  EntryImporter importer{entry, class_named(class_name), *duration};
  std::optional<Component> stimulus;
  try {
    stimulus = importer.import(name, class_name, *start);
  } catch (const ComponentError& error) {
    // A lab's subclass may keep a known name and mean other things by its parameters.
    EntryImporter as_other{
        entry,
        nullptr,
        *duration,
        {fmt::format("it is kept as other_visual, since {}", error.problems().front().message)}};
    stimulus = as_other.import(name, class_name, *start);
    importer.notes = as_other.notes;
  }
  for (const auto& note : importer.notes) {
    notes.push_back(fmt::format("\"{}\": {}", name, note));
  }
  return *stimulus;
}

}  // namespace nwbstim
