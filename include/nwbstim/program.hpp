/// \file
/// What a command-line program needs in order to behave the same on Linux and on Windows.
#pragma once

#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

namespace nwbstim::program {

/// The arguments of `main` after the program's name. On Windows they are taken from the system, in
/// UTF-8, since those of `main` may have lost characters.
std::vector<std::string> arguments(int argc, char** argv);

/// On Windows, whose shells leave that to the program, the paths that match `*` and `?` in
/// `argument`, in natural order and without names that start with a dot. If there is none, and on
/// other systems, the argument itself.
std::vector<std::string> expand_wildcards(const std::string& argument);

/// Has Ctrl-C, a request to terminate and a crash remove the unfinished outputs. After a crash, the
/// program prints `crash_message`, which must last as long as it runs, and exits with
/// `crash_status`.
void end_tidily_on_signals(std::string_view crash_message, int crash_status);

/// Windows cannot fork. There, `run_batch` starts this program again for each file, with these
/// arguments, and throws Error if they have not been given. They must lead the program to the same
/// call of `run_batch` before any other, and it must change nothing on the way. What it prints is
/// dropped. On other systems this does nothing.
void start_workers_with(std::vector<std::string> arguments);

/// Writes out the streams of C, and ends the program without destructors or exit handlers.
[[noreturn]] void exit_without_cleanup(int status);

/// Writes to `stdout` or `stderr`. A terminal shows the bytes as UTF-8, and a file or a pipe gets
/// them unchanged. A failure sets the stream's error indicator.
void write(std::FILE* stream, std::string_view bytes);

/// Whether `stdout` or `stderr` goes to a terminal.
bool is_terminal(std::FILE* stream);

/// Empties the current line of a terminal, and puts the cursor at its start.
void erase_line(std::FILE* terminal);

}  // namespace nwbstim::program
