#pragma once

#include <nwbstim/frames.hpp>

#include "options.hpp"

/// The part of `render` that draws what a screen showed, and the options that `plot` shares.
namespace tool {

/// What the frames need to know about the screen.
struct ScreenOptions {
  std::string field, images;
  void add_to(Command& command);
  /// Images are looked for beside `file`, unless `--images` names a folder.
  [[nodiscard]] nwbstim::FrameOptions for_file(const std::string& file) const;
};

/// The options of `render` for frames.
struct FrameArguments {
  std::string at, from, until, size, seed;
  std::vector<std::string> conditions;
  ScreenOptions screen;
  void add_to(Command& command);
  /// Whether one of these options, or a picture's name for the output, asks for frames.
  [[nodiscard]] bool asks_for_frames(const std::string& output) const;
};

/// All that `render` was told, where it draws frames.
struct FrameRequest {
  const std::string& file;
  const std::string& output;
  const std::string& rate;
  bool force;
  const FrameArguments& frames;
  const SelectionOptions& selection;
  const ExtensionOption& extensions;
};

/// Whether frames can be written to a file of this name.
bool holds_frames(const std::string& output);

/// Writes one frame or a movie, and returns the exit status.
int render_frames(const FrameRequest& given);

}  // namespace tool
