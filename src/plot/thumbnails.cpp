#include "plot/thumbnails.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/frame_file.hpp>

namespace nwbstim::plot {
namespace {

/// Pixels along a side: enough for ten stripes, and few enough for a thousand stimuli on a page.
constexpr int thumbnail_pixels = 64;
/// Each pixel is the mean of this many by this many, so that fine stripes turn grey and do not
/// make a false pattern.
constexpr int oversampling = 4;
/// Each takes a few milliseconds and a few kilobytes.
constexpr std::size_t most_thumbnails = 2000;
/// A protocol often repeats what cannot be drawn, so only the first few are named.
constexpr std::size_t most_problems_named = 3;

Image averaged(const Image& large) {
  constexpr std::size_t side = thumbnail_pixels;
  constexpr std::size_t factor = oversampling;
  std::vector<std::size_t> sums(3 * side * side);
  const std::uint8_t* value = large.rgb.data();
  for (std::size_t row = 0; row < side * factor; ++row) {
    for (std::size_t column = 0; column < side * factor; ++column) {
      for (std::size_t channel = 0; channel < 3; ++channel) {
        sums[3 * (row / factor * side + column / factor) + channel] += *value++;
      }
    }
  }
  Image small{thumbnail_pixels, thumbnail_pixels, std::vector<std::uint8_t>(sums.size())};
  std::ranges::transform(sums, small.rgb.begin(), [](std::size_t sum) {
    return static_cast<std::uint8_t>((sum + factor * factor / 2) / (factor * factor));
  });
  return small;
}

std::string base64(std::string_view bytes) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t begin = 0; begin < bytes.size(); begin += 3) {
    const std::string_view group = bytes.substr(begin, 3);
    unsigned bits = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      bits = bits << 8 | (i < group.size() ? static_cast<unsigned char>(group[i]) : 0U);
    }
    for (std::size_t i = 0; i < 4; ++i) {
      text += i <= group.size() ? digits[bits >> (18 - 6 * i) & 63] : '=';
    }
  }
  return text;
}

}  // namespace

std::vector<std::string> add_thumbnails(const Plot& plot, const VisualProtocol& protocol,
                                        const std::vector<Shown>& stimuli, std::span<Part> parts) {
  std::vector<std::string> notes;
  const auto warn = [&](const std::string& note) {
    notes.push_back(note);
    if (plot.warn) {
      plot.warn(protocol.name.empty() ? note : fmt::format("{}: {}", protocol.name, note));
    }
  };
  std::size_t n_problems = 0;
  const auto note_problem = [&](const std::string& problem) {
    if (++n_problems <= most_problems_named) {
      warn(problem + ".");
    }
  };
  FrameRenderer renderer(protocol, {.width = thumbnail_pixels * oversampling,
                                    .height = thumbnail_pixels * oversampling,
                                    .field_width = plot.field_width,
                                    .load_image = plot.load_image,
                                    .warn = note_problem});
  std::size_t n_drawn = 0;
  for (std::size_t i = 0; i < stimuli.size(); ++i) {
    const Shown& shown = stimuli[i];
    if (shown.stimulus.type().is_a("VisualGroupStimulusComponent") || shown.end <= shown.start) {
      continue;
    }
    if (n_drawn == most_thumbnails) {
      warn(fmt::format("Only {} stimuli have a frame.", most_thumbnails));
      break;
    }
    try {
      const double time = std::isfinite(shown.end) ? (shown.start + shown.end) / 2 : shown.start;
      parts[i].thumbnail = base64(to_png(averaged(renderer.frame_of(shown, time))));
      ++n_drawn;
    } catch (const Error& error) {
      note_problem(error.what());
    }
  }
  if (n_problems > most_problems_named) {
    warn(fmt::format("There are {} more such notes on frames.", n_problems - most_problems_named));
  }
  if (n_drawn > 0) {
    notes.insert(
        notes.begin(),
        fmt::format("A frame shows its stimulus alone, halfway through, on a field that is "
                    "{:.4g} mm wide.",
                    *renderer.options().field_width * 1e3));
  }
  return notes;
}

}  // namespace nwbstim::plot
