#pragma once

#include <nwbstim/abf.hpp>

/// Puts the ABF files of one cell on the clock of one session.
namespace nwbstim::abf {

struct PlacedFile {
  AbfFile file;
  double time = 0;  ///< of its start, in seconds from the start of the session
};

struct Timeline {
  std::string start_time{};  ///< in ISO 8601; empty if nothing tells it
  std::vector<PlacedFile> files{};
};

/// Orders the files by their dates; those without one follow as they are given. `given_start` is
/// the user's start of the session, or empty. What had to be assumed joins `notes`.
Timeline place_files(std::vector<AbfFile> files, const std::string& given_start,
                     std::vector<std::string>& notes);

}  // namespace nwbstim::abf
