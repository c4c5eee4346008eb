#include "frames.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <nwbstim/create.hpp>
#include <nwbstim/frame_file.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/text.hpp>

#include "console.hpp"

namespace tool {
namespace {

using nwbstim::CheckError;
using nwbstim::InputError;

std::string picture_format(const std::string& output) {
  return nwbstim::spelling_key(std::filesystem::path(output).extension().string());
}

std::optional<nwbstim::Seconds> time_option(const std::string& text, std::string_view option) {
  try {
    if (text.empty()) {
      return std::nullopt;
    }
    return nwbstim::parse_quantity(text, nwbstim::units::seconds);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", option, error.what()));
  }
}

void read_size(const std::string& text, nwbstim::FrameOptions& options) {
  const auto read = [](const std::string& digits, int& pixels) {
    const char* const end = digits.data() + digits.size();
    const auto result = std::from_chars(digits.data(), end, pixels);
    return result.ec == std::errc() && result.ptr == end;
  };
  const std::size_t cross = text.find_first_of("xX");
  if (cross == std::string::npos || !read(text.substr(0, cross), options.width) ||
      !read(text.substr(cross + 1), options.height)) {
    throw InputError(fmt::format(
        "--size is \"{}\", but must be a width and a height in pixels, such as 400x300", text));
  }
}

nwbstim::VisualProtocol chosen_visual_protocol(const FrameRequest& given) {
  std::vector<nwbstim::VisualProtocol> visual;
  if (nwbstim::looks_like_nwb(given.file)) {
    const nwbstim::NwbFile file(given.file, given.extensions.types());
    visual = file.visual_protocols(given.selection.pattern);
    tell_notes(given.file, file.notes());
  } else {
    visual =
        given.selection.choose(nwbstim::read_protocol(given.file, given.extensions.types()).visual);
  }
  if (visual.empty()) {
    throw CheckError(fmt::format(
        "{}: has no visual protocol{}, so it has no frames; `nwbstim plot` draws waveforms",
        given.file,
        given.selection.pattern.empty() ? "" : " named \"" + given.selection.pattern + '"'));
  }
  if (visual.size() > 1) {
    throw InputError(fmt::format("{}: has {} visual protocols; choose one, as in --series \"{}\"",
                                 given.file, visual.size(), visual.front().name));
  }
  return visual.front();
}

nwbstim::FrameOptions frame_options(const FrameRequest& given) {
  const FrameArguments& frames = given.frames;
  nwbstim::FrameOptions options = frames.screen.for_file(given.file);
  if (!frames.size.empty()) {
    read_size(frames.size, options);
  }
  options.conditions = frames.conditions;
  options.seed = frames.seed.empty() ? 0 : whole_number(frames.seed, "--seed");
  options.warn = tell;
  return options;
}

void check_usage(const FrameRequest& given) {
  const FrameArguments& frames = given.frames;
  if (!frames.at.empty() && !(given.rate.empty() && frames.from.empty() && frames.until.empty())) {
    throw InputError("--at gives one frame, and --rate, --from and --until are for a movie");
  }
  if (frames.at.empty() && picture_format(given.output) == ".png") {
    throw InputError("a PNG file holds one frame; give its time, as in --at \"6 s\"");
  }
  if (given.selection.selection().takes_only_series()) {
    throw InputError("a visual protocol has no sweeps or electrodes; choose it with --series");
  }
}

}  // namespace

void ScreenOptions::add_to(Command& command) {
  command
      .option("--field", field, "The width of the screen (that of a Stytra log, or 100mm)", "WIDTH")
      .option("--images", images, "Where tiled images are (beside FILE)", "FOLDER");
}

nwbstim::FrameOptions ScreenOptions::for_file(const std::string& file) const {
  nwbstim::FrameOptions options{.field_width = positive_quantity(field, "meters", "--field")};
  // A bare number would be metres, as everywhere else, and nobody means that here.
  if (options.field_width && !nwbstim::parse_quantity(field).unit) {
    throw InputError(fmt::format("--field is \"{0}\", but needs a unit, as in {0}mm", field));
  }
  const std::filesystem::path folder =
      images.empty() ? std::filesystem::path(file).parent_path() : std::filesystem::path(images);
  options.load_image = [load = nwbstim::images_in(folder)](const std::string& name) {
    try {
      return load(name);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{} (--images names the folder)", error.what()));
    }
  };
  return options;
}

void FrameArguments::add_to(Command& command) {
  command.option("--at", at, "One frame of a visual protocol, at this time: 6s", "TIME")
      .option("--from", from, "The time of a movie's first frame (0)", "TIME")
      .option("--until", until, "The time at which a movie ends (the protocol's end)", "TIME")
      .option("--size", size, "Pixels of a frame (400x400)", "WxH");
  screen.add_to(command);
  command.option("--condition", conditions, "A condition that holds; may be repeated", "NAME")
      .option("--seed", seed, "Other random dots (0)", "N");
}

bool FrameArguments::asks_for_frames(const std::string& output) const {
  const std::string format = picture_format(output);
  return format == ".png" || format == ".gif" || !conditions.empty() ||
         !(at + from + until + size + seed + screen.field + screen.images).empty();
}

bool holds_frames(const std::string& output) {
  const std::string format = picture_format(output);
  return format == ".png" || format == ".gif" || format == ".npy";
}

int render_frames(const FrameRequest& given) {
  const nwbstim::VisualProtocol protocol = chosen_visual_protocol(given);
  check_usage(given);
  const auto at = time_option(given.frames.at, "--at");
  nwbstim::MovieTimes times{.from = time_option(given.frames.from, "--from").value_or(0),
                            .until = time_option(given.frames.until, "--until")};
  times.rate = positive_quantity(given.rate, nwbstim::units::hertz, "--rate").value_or(times.rate);
  nwbstim::FrameRenderer renderer(protocol, frame_options(given));
  std::string what;
  if (at) {
    write_frame(given.output, renderer, *at, given.force);
    what = "the frame at " + nwbstim::format_quantity(*at, "s");
  } else {
    const std::int64_t n_frames =
        write_movie(given.output, renderer, times, given.force, progress_line("drawing"));
    what = fmt::format("{} {} at {}", n_frames, n_frames == 1 ? "frame" : "frames",
                       nwbstim::format_quantity(times.rate, "Hz"));
  }
  const nwbstim::FrameOptions& options = renderer.options();
  const double millimetres = *options.field_width * 1e3;
  tell(fmt::format("wrote {}: {}, {} by {} pixels for {:.4g} by {:.4g} mm", given.output, what,
                   options.width, options.height, millimetres,
                   millimetres * options.height / options.width));
  return 0;
}

}  // namespace tool
