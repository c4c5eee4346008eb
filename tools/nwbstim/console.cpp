#include "console.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <nwbstim/program.hpp>
#include <nwbstim/text.hpp>

#include "flags.hpp"

namespace tool {
namespace {

bool progress_shown = false;

void clear_progress() {
  if (progress_shown) {
    nwbstim::program::erase_line(stderr);
    progress_shown = false;
  }
}

}  // namespace

void print(std::string_view text) {
  clear_progress();
  nwbstim::program::write(stdout, text);
}

void finish_printing() {
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    throw nwbstim::InputError("the results could not be written to stdout");
  }
}

void tell(std::string_view message) {
  clear_progress();
  std::fflush(stdout);
  nwbstim::program::write(stderr, "nwbstim: " + nwbstim::printable(with_flags(message)) + "\n");
}

std::size_t tell_about(const std::vector<nwbstim::Series>& series) {
  std::map<std::string, std::vector<std::string>> names_by_note;
  std::size_t errors = 0;
  for (const auto& one : series) {
    for (const auto& note : one.notes) {
      names_by_note[note].push_back(one.name);
    }
    if (!one.error.empty()) {
      tell(one.error);
      ++errors;
    }
  }
  for (const auto& [note, names] : names_by_note) {
    tell(fmt::format("{}{}: {}", names.front(),
                     names.size() > 1 ? fmt::format(" and {} more", names.size() - 1) : "", note));
  }
  return errors;
}

std::size_t tell_about(const std::vector<nwbstim::SeriesReport>& reports) {
  std::vector<nwbstim::Series> series;
  std::ranges::transform(reports, std::back_inserter(series), &nwbstim::SeriesReport::series);
  return tell_about(series);
}

void tell_notes(const std::string& file, const std::vector<std::string>& notes) {
  for (const auto& note : notes) {
    tell(note.starts_with(file) ? note : file + ": " + note);
  }
}

nwbstim::Progress progress_line(std::string activity, std::string counted) {
  using Clock = std::chrono::steady_clock;
  if (!nwbstim::program::is_terminal(stderr)) {
    return {};
  }
  return [activity = std::move(activity), counted = std::move(counted),
          due = Clock::now() + std::chrono::milliseconds(500)](std::size_t done,
                                                               std::size_t total) mutable {
    if (Clock::now() >= due) {
      nwbstim::program::write(stderr,
                              fmt::format("\r{}: {} of {} {}", activity, done, total, counted));
      progress_shown = true;
      due = Clock::now() + std::chrono::milliseconds(100);
    }
  };
}

}  // namespace tool
