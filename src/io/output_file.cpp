// Replaces a file all at once, by the same steps on every system.
#include <array>
#include <atomic>
#include <nwbstim/file_error.hpp>
#include <nwbstim/output_file.hpp>
#include <nwbstim/url.hpp>
#include <optional>
#include <utility>
#include <vector>

#include "io/files.hpp"
#include "io/replacement.hpp"

namespace nwbstim {
namespace {

namespace fs = std::filesystem;
using NativeName = const fs::path::value_type*;

/// The paths to remove on a signal. A handler can take no lock, so these are fixed slots.
std::array<std::atomic<NativeName>, 128> unfinished{};

void swap_slot(NativeName from, NativeName to) {
  for (auto& slot : unfinished) {
    if (NativeName expected = from; slot.compare_exchange_strong(expected, to)) {
      return;
    }
  }
}

bool same_content(const io::FileStatus& a, const io::FileStatus& b) {
  return a.identity.second == b.identity.second && a.size == b.size && a.modified == b.modified;
}

/// A hidden name beside the target.
fs::path hidden_beside(const fs::path& target, std::string_view suffix) {
  constexpr std::size_t longest_stem = 200;  // a name has at most 255 characters
  fs::path name = ".";
  name += target.filename().native().substr(0, longest_stem);
  name += suffix;
  return target.parent_path() / name;
}

/// Runs steps of `io`, and puts a failure in the user's terms. `action` is "read" or "written".
template <class Steps>
auto run_steps(const std::string& file, std::string_view action, const Steps& steps) {
  try {
    return steps();
  } catch (const std::system_error& error) {
    throw FileError(file + ": cannot be " + std::string(action) + ": " + error.code().message(),
                    error.code());
  } catch (const io::OpenForWriting&) {
    throw CheckError(file + ": is open for writing in another program; close it there first");
  } catch (const io::OpenElsewhere&) {
    throw CheckError(file + ": is open in another program, and is left as it was; close it there " +
                     "first, or write to another file");
  }
}

}  // namespace

struct OutputFile::State {
  std::string shown;
  fs::path target;
  fs::path temporary;
  fs::path lock_path;
  std::optional<io::Turn> turn;
  std::unique_ptr<io::OldFile> old_file;
  std::optional<io::NewFile> file;
  std::optional<io::FileStatus> before;
  std::string buffer;

  State() = default;
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    if (turn) {
      file.reset();
      io::remove_unfinished(temporary.c_str());
      swap_slot(temporary.c_str(), nullptr);
      swap_slot(lock_path.c_str(), nullptr);
    }
  }

  void wait_for_turn() {
    turn.emplace(lock_path);
    swap_slot(nullptr, temporary.c_str());
    swap_slot(nullptr, lock_path.c_str());
  }

  void check_target(bool overwrite) {
    before = io::status_of(target);
    if (!before) {
      return;
    }
    if (!before->is_regular) {
      throw InputError(shown + ": cannot be written: it is not a regular file");
    }
    if (!overwrite) {
      throw OutputExistsError(shown + ": exists already; give `overwrite` to overwrite it");
    }
    // A rename would get past the permission, and so would root.
    if (io::is_read_only(target)) {
      throw FileError(
          shown + ": is read-only; write to another file with `output`, or make it writable",
          std::make_error_code(std::errc::permission_denied));
    }
    try {
      old_file = std::make_unique<io::OldFile>(target);
    } catch (const std::system_error&) {
      old_file.reset();  // a file that may not be read can still be overwritten
    }
  }

  void write_all(std::string_view bytes) {
    if (!file) {
      throw InputError(shown + ": cannot be written: it has been committed already");
    }
    run_steps(shown, "written", [&] { file->write(bytes); });
  }

  void drain() { write_all(std::exchange(buffer, {})); }
};

OutputFile::OutputFile(const fs::path& target, bool overwrite) : state_(std::make_unique<State>()) {
  if (is_url(target)) {
    throw InputError(target.string() + ": is a URL, which can only be read; write to a local file");
  }
  State& s = *state_;
  s.shown = target.string();
  run_steps(s.shown, "written", [&] {
    s.target = io::through_links(target);
    s.temporary = hidden_beside(s.target, ".nwbstim-part");
    s.lock_path = hidden_beside(s.target, ".nwbstim-lock");
    s.wait_for_turn();
    s.check_target(overwrite);
    s.file.emplace(s.temporary, s.before ? s.target : fs::path());
  });
}

OutputFile::~OutputFile() = default;

const fs::path& OutputFile::temporary_path() const { return state_->temporary; }

void OutputFile::write(std::string_view bytes) {
  constexpr std::size_t buffer_size = 1 << 18;
  if (state_->buffer.size() + bytes.size() < buffer_size) {
    state_->buffer += bytes;
  } else {
    state_->drain();
    state_->write_all(bytes);
  }
}

void OutputFile::copy_from(const fs::path& source) {
  State& s = *state_;
  s.drain();
  run_steps(source.string(), "read", [&] {
    io::OldFile from(source);
    s.file->copy_in_kernel(from);
    std::vector<char> block(1 << 20);
    while (const std::size_t n = from.read(block)) {
      s.write_all({block.data(), n});
    }
  });
}

void OutputFile::commit() {
  State& s = *state_;
  s.drain();
  run_steps(s.shown, "written", [&] {
    if (s.before) {
      s.file->take_attributes();
    }
    s.file->sync();
    s.file.reset();
    const auto now = io::status_of(s.target);
    if (now.has_value() != s.before.has_value() || (now && !same_content(*now, *s.before))) {
      throw CheckError(s.shown +
                       ": was changed by another program meanwhile, and is left as that wrote it");
    }
    io::rename_over(s.temporary, s.target, std::move(s.old_file));
  });
}

void discard_unfinished_outputs() noexcept {
  for (auto& slot : unfinished) {
    if (const NativeName path = slot.exchange(nullptr)) {
      io::remove_unfinished(path);
    }
  }
}

}  // namespace nwbstim
