// Finds the stimuli that can be seen at a time, and has each painted by the painter of its type.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nwbstim/quantity.hpp>
#include <nwbstim/text.hpp>

#include "render/frames/rig.hpp"

namespace nwbstim {
namespace frames {

/// A stimulus that is no group, with what its groups add to it.
struct Leaf {
  Shown shown;
  double begin;               ///< no earlier than its groups
  std::string off_condition;  ///< a condition that hides it; empty if there is none
};

/// A stimulus that is ready to be painted.
struct Layer {
  Painter paint;
  Mask mask;
};

namespace {

/// Metres. It is the side of the area that Stytra fills with dots by default.
constexpr double default_field_width = 0.1;

std::string in_seconds(double time) { return format_quantity(time, "s"); }

Painter painter_for(Setup& setup) {
  static constexpr std::array<std::pair<std::string_view, Painter (*)(Setup&)>, 7> painters{
      {{"FullFieldStimulusComponent", full_field_painter},
       {"PauseStimulusComponent", full_field_painter},
       {"GratingStimulusComponent", grating_painter},
       {"WindmillStimulusComponent", windmill_painter},
       {"RadialSineStimulusComponent", radial_sine_painter},
       {"TiledImageStimulusComponent", tiled_image_painter},
       {"RandomDotsStimulusComponent", random_dots_painter}}};
  const ComponentType& type = setup.shown.stimulus.type();
  for (const auto& [nwb_type, make] : painters) {
    if (type.is_a(nwb_type)) {
      if (type.nwb_type != nwb_type) {
        setup.warn(fmt::format("it is drawn as a {}, without what the type {} adds",
                               protocol_type_name(nwb_type), type.name));
      }
      return make(setup);
    }
  }
  const std::string source_class = setup.text("source_class");
  throw CheckError(fmt::format("its type is {}{}, which has no formula", type.name,
                               source_class.empty() ? "" : fmt::format(" (\"{}\")", source_class)));
}

void warn_of_unused_drivers(const Setup& setup) {
  constexpr std::string_view velocity = "vel_";  // the importer stores its integral beside it
  for (const Component& child : setup.shown.stimulus.components()) {
    const std::string& name = child.name();
    const bool is_used = setup.used.contains(name) ||
                         (name.starts_with(velocity) && setup.has(name.substr(velocity.size())));
    if (!is_visual(child) && !is_used) {
      setup.warn(fmt::format("its driver \"{}\" has no effect on the frames", name));
    }
  }
}

/// Runs `work`, and names the stimulus in an error.
template <class Work>
auto naming(const Shown& shown, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    throw CheckError(fmt::format(
        "\"{}\" (from {} to {}) cannot be drawn: {}", shown.path, in_seconds(shown.start),
        std::isfinite(shown.end) ? in_seconds(shown.end) : "the end", error.what()));
  }
}

/// The leaves in painting order. Throws InputError if a condition that holds is not in any of them.
std::vector<Leaf> leaves_of(const VisualProtocol& protocol, const std::vector<std::string>& held) {
  std::vector<Leaf> leaves;
  std::vector<Leaf> parents;
  std::set<std::string> known;
  for (const Shown& shown : timeline(protocol)) {
    parents.erase(parents.begin() + shown.depth, parents.end());
    Leaf leaf{shown, shown.start, ""};
    if (!parents.empty()) {
      leaf.begin = std::max(leaf.begin, parents.back().begin);
      leaf.off_condition = parents.back().off_condition;
    }
    const auto* name = std::get_if<std::string>(find(shown.stimulus.parameters(), "condition"));
    if (name != nullptr && !name->empty()) {
      known.insert(*name);
      if (std::ranges::count(held, *name) == 0) {
        leaf.off_condition = *name;
      }
    }
    parents.push_back(leaf);
    if (!shown.stimulus.type().is_a("VisualGroupStimulusComponent")) {
      leaves.push_back(std::move(leaf));
    }
  }
  for (const std::string& name : held) {
    if (!known.contains(name)) {
      throw InputError(
          fmt::format("the protocol has no condition \"{}\"; {}", name,
                      known.empty() ? "it has none" : suggest(name, {known.begin(), known.end()})));
    }
  }
  return leaves;
}

Screen screen_of(const FrameOptions& options) {
  if (std::min(options.width, options.height) < 1 ||
      std::max(options.width, options.height) > limits::frame_side) {
    throw InputError(fmt::format("the frame is {} by {} pixels, but each side must be from 1 to {}",
                                 options.width, options.height, limits::frame_side));
  }
  const double pixel = *options.field_width / options.width;
  if (!(pixel > 0) || !std::isnormal(pixel)) {
    throw InputError(
        fmt::format("the field is {} m wide, but must be above 0", *options.field_width));
  }
  return {options.width, options.height, pixel};
}

}  // namespace
}  // namespace frames

struct FrameRenderer::State {
  FrameOptions options;
  frames::Rig rig;
  frames::Screen screen;
  std::vector<frames::Leaf> leaves;
  double end;
  /// Those of the last frame, by their place among the leaves. No others are kept, so memory does
  /// not grow with the length of a movie.
  std::map<std::size_t, frames::Layer> layers{};
  std::set<std::string> told{};

  /// What is true of many stimuli is told of the first alone.
  void warn(const std::string& message, const std::string& path = "") {
    if (options.warn && told.insert(message).second) {
      options.warn(path.empty() ? message : fmt::format("\"{}\": {}", path, message));
    }
  }

  frames::Layer layer_of(const Shown& shown) {
    return frames::naming(shown, [&] {
      frames::Setup setup{
          shown, screen, options, rig.pixel,
          [this, path = shown.path](const std::string& message) { warn(message, path); }};
      frames::Layer layer{frames::painter_for(setup), frames::mask_of(shown.stimulus)};
      frames::warn_of_unused_drivers(setup);
      if (frames::lacks_conversion(shown.stimulus)) {
        setup.warn(
            "it was imported without Stytra's conventions for its class, so the frame differs from "
            "the screen; import the log again");
      }
      return layer;
    });
  }

  /// Makes `layers` those that can be seen: from the top down to the first that fills the screen.
  void select(double time) {
    const double moment = time + time_slack;
    if (!(moment >= 0 && moment < end)) {
      throw InputError(fmt::format("there is no frame at {}, because the protocol runs from 0 s {}",
                                   frames::in_seconds(time),
                                   std::isfinite(end) ? "until " + frames::in_seconds(end) : "on"));
    }
    std::map<std::size_t, frames::Layer> before = std::move(layers);
    layers.clear();
    for (std::size_t i = leaves.size(); i-- > 0;) {
      const frames::Leaf& leaf = leaves[i];
      if (moment < leaf.begin || moment >= leaf.shown.end) {
        continue;
      }
      if (!leaf.off_condition.empty()) {
        warn(fmt::format("the condition \"{}\" is off, so its stimuli are not shown",
                         leaf.off_condition));
        continue;
      }
      const auto kept = before.find(i);
      layers[i] = kept != before.end() ? std::move(kept->second) : layer_of(leaf.shown);
      if (!layers[i].mask) {
        return;
      }
    }
    if (layers.empty()) {
      warn("the screen is drawn black while no stimulus is on");
    }
  }

  void paint(const frames::Layer& layer, const Shown& shown, double time,
             std::span<std::uint8_t> rgb) const {
    std::vector<std::uint8_t> whole(layer.mask ? rgb.size() : 0);
    frames::naming(shown, [&] {
      if (!(time - shown.start <= limits::frame_time)) {
        throw CheckError(fmt::format("{} s are beyond the limit of {} s", time - shown.start,
                                     limits::frame_time));
      }
      layer.paint(time - shown.start, layer.mask ? whole : rgb);
    });
    for (int row = 0; layer.mask && row < screen.height; ++row) {
      std::size_t at = static_cast<std::size_t>(row) * screen.row_bytes();
      for (int column = 0; column < screen.width; ++column, at += 3) {
        if (layer.mask((column + 0.5) / screen.width, (row + 0.5) / screen.height)) {
          std::copy_n(whole.data() + at, 3, rgb.data() + at);
        }
      }
    }
  }

  [[nodiscard]] Image black_image() const {
    return {screen.width, screen.height, std::vector<std::uint8_t>(screen.bytes())};
  }
};

FrameRenderer::FrameRenderer(const VisualProtocol& protocol, FrameOptions options) {
  const frames::Rig rig = frames::rig_of(protocol);
  options.field_width =
      options.field_width.value_or(rig.width.value_or(frames::default_field_width));
  state_ = std::make_unique<State>(State{options, rig, frames::screen_of(options),
                                         frames::leaves_of(protocol, options.conditions),
                                         protocol.stimuli.end_time()});
}

FrameRenderer::FrameRenderer(FrameRenderer&&) noexcept = default;
FrameRenderer& FrameRenderer::operator=(FrameRenderer&&) noexcept = default;
FrameRenderer::~FrameRenderer() = default;

const FrameOptions& FrameRenderer::options() const { return state_->options; }

void FrameRenderer::draw(Seconds time, std::span<std::uint8_t> rgb) {
  if (rgb.size() != state_->screen.bytes()) {
    throw InputError(fmt::format("there is room for {} bytes, but a frame has {}", rgb.size(),
                                 state_->screen.bytes()));
  }
  state_->select(time);
  if (state_->layers.empty() || state_->layers.begin()->second.mask) {
    std::ranges::fill(rgb, 0);
  }
  for (const auto& [place, layer] : state_->layers) {
    state_->paint(layer, state_->leaves[place].shown, time, rgb);
  }
}

Image FrameRenderer::frame(Seconds time) {
  Image image = state_->black_image();
  draw(time, image.rgb);
  return image;
}

Image FrameRenderer::frame_of(const Shown& stimulus, Seconds time) {
  Image image = state_->black_image();
  state_->paint(state_->layer_of(stimulus), stimulus, time, image.rgb);
  return image;
}

std::int64_t FrameRenderer::count_frames(const MovieTimes& times) {
  if (!(times.rate > 0) || !std::isfinite(times.rate)) {
    throw InputError(fmt::format("the rate is {} Hz, but must be above 0", times.rate.value));
  }
  const double until = times.until.value_or(state_->end);
  if (!std::isfinite(until)) {
    throw InputError("the protocol has no end; say until when to draw");
  }
  // Twice the slack by which `select` moves a time, so that the last frame is before the end.
  const double count = std::ceil((until - 2 * time_slack - times.from) * times.rate);
  if (!(count >= 1 && count <= static_cast<double>(limits::movie_frames))) {
    throw InputError(
        fmt::format("from {} until {} there are {:.0f} frames, but a movie has 1 to {}",
                    frames::in_seconds(times.from), frames::in_seconds(until), std::max(0.0, count),
                    limits::movie_frames));
  }
  const auto n_frames = static_cast<std::int64_t>(count);
  for (std::int64_t k = 0; k < n_frames; ++k) {
    state_->select(times.of_frame(k));
  }
  return n_frames;
}

}  // namespace nwbstim
