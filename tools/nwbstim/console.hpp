#pragma once

#include <nwbstim/annotate.hpp>

/// Results go to stdout, and messages and progress to stderr.
namespace tool {

void print(std::string_view text);

/// Throws if the results could not all be written.
void finish_printing();

/// One line, in which text from a file cannot act on the terminal.
void tell(std::string_view message);

/// Tells the notes and the error of each series; a note that many share, once. Returns how many
/// errors.
std::size_t tell_about(const std::vector<nwbstim::Series>& series);
std::size_t tell_about(const std::vector<nwbstim::SeriesReport>& reports);
void tell_notes(const std::string& file, const std::vector<std::string>& notes);

/// Shows a count on a terminal once the work has taken half a second.
nwbstim::Progress progress_line(std::string activity, std::string counted = "series");

}  // namespace tool
