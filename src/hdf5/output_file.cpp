#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <nwbstim/file_error.hpp>
#include <nwbstim/output_file.hpp>
#include <nwbstim/url.hpp>
#include <optional>
#include <utility>
#include <vector>

#include "hdf5/descriptor.hpp"

namespace nwbstim {
namespace {

namespace fs = std::filesystem;
using Status = struct stat;

/// The paths to remove on a signal. A handler can take no lock, so these are fixed slots.
std::array<std::atomic<const char*>, 128> unfinished{};

void swap_slot(const char* from, const char* to) {
  for (auto& slot : unfinished) {
    if (const char* expected = from; slot.compare_exchange_strong(expected, to)) {
      return;
    }
  }
}

std::optional<Status> status_of(const fs::path& path) {
  Status status{};
  return stat(path.c_str(), &status) == 0 ? std::optional(status) : std::nullopt;
}

bool same_content(const Status& a, const Status& b) {
  return a.st_ino == b.st_ino && a.st_size == b.st_size && a.st_mtim.tv_sec == b.st_mtim.tv_sec &&
         a.st_mtim.tv_nsec == b.st_mtim.tv_nsec;
}

/// The file that a chain of symbolic links ends at, whether or not it exists.
fs::path through_links(fs::path path) {
  std::error_code error;
  for (int hop = 0; hop < 40 && fs::is_symlink(path, error); ++hop) {
    path = path.parent_path() / fs::read_symlink(path);
  }
  return fs::absolute(path);
}

/// HDF5 holds an exclusive lock on a file that it writes, unless told not to. Linux also refuses
/// a read lease on a file that anyone has open for writing. The shared lock stays, to keep HDF5
/// writers out.
bool is_being_written(int fd) {
  if (flock(fd, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    return true;
  }
  fcntl(fd, F_SETSIG, SIGURG);  // a broken lease would else send SIGIO, which kills
  if (fcntl(fd, F_SETLEASE, F_RDLCK) != 0) {
    return errno == EAGAIN;
  }
  fcntl(fd, F_SETLEASE, F_UNLCK);
  return false;
}

/// Access control lists are among them. One that cannot be set is no reason to lose the edit.
void copy_extended_attributes(int from, int to) {
  std::vector<char> names(1 << 16);
  std::vector<char> value(1 << 16);
  const ssize_t length = flistxattr(from, names.data(), names.size());
  for (const char* name = names.data(); name - names.data() < length;
       name += std::strlen(name) + 1) {
    if (const ssize_t size = fgetxattr(from, name, value.data(), value.size()); size >= 0) {
      fsetxattr(to, name, value.data(), static_cast<std::size_t>(size), 0);
    }
  }
}

}  // namespace

struct OutputFile::State {
  std::string shown;
  fs::path target;
  fs::path temporary;
  fs::path lock_path;
  Descriptor lock;
  Descriptor old_file;
  Descriptor file;
  std::optional<Status> before;
  std::string buffer;
  bool has_turn = false;

  State() = default;
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    if (has_turn) {
      unlink(temporary.c_str());
      swap_slot(temporary.c_str(), nullptr);
      swap_slot(lock_path.c_str(), nullptr);
      unlink(lock_path.c_str());
    }
  }

  void require(bool worked) const {
    if (!worked) {
      throw FileError::last(shown, "written");
    }
  }

  /// The writer before removes the lock file, so the one that was locked must still be there.
  void wait_for_turn() {
    while (!has_turn) {
      lock.reset(open(lock_path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666));
      require(lock >= 0);
      // Some network file systems have no locks. There, `commit` still notices another writer.
      if (flock(lock, LOCK_EX) != 0 && errno == EINTR) {
        continue;
      }
      Status locked{};
      require(fstat(lock, &locked) == 0);
      const auto current = status_of(lock_path);
      has_turn = current && current->st_ino == locked.st_ino;
    }
    swap_slot(nullptr, temporary.c_str());
    swap_slot(nullptr, lock_path.c_str());
  }

  void check_target(bool overwrite) {
    before = status_of(target);
    if (!before) {
      return;
    }
    if (!S_ISREG(before->st_mode)) {
      throw InputError(shown + ": cannot be written: it is not a regular file");
    }
    if (!overwrite) {
      throw OutputExistsError(shown + ": exists already; give `overwrite` to overwrite it");
    }
    // A rename would get past the permission, and so would root.
    if ((before->st_mode & 0222) == 0 || access(target.c_str(), W_OK) != 0) {
      throw FileError(shown + ": is read-only; write to another file with -o, or make it writable",
                      std::make_error_code(std::errc::permission_denied));
    }
    old_file.reset(open(target.c_str(), O_RDONLY | O_CLOEXEC));
    if (old_file >= 0 && is_being_written(old_file)) {
      throw CheckError(shown + ": is open for writing in another program; close it there first");
    }
  }

  void write_all(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t written = ::write(file, bytes.data(), bytes.size());
      require(written >= 0 || errno == EINTR);
      bytes.remove_prefix(written > 0 ? static_cast<std::size_t>(written) : 0);
    }
  }

  void drain() { write_all(std::exchange(buffer, {})); }
};

OutputFile::OutputFile(const fs::path& target, bool overwrite) : state_(std::make_unique<State>()) {
  if (is_url(target)) {
    throw InputError(target.string() + ": is a URL, which can only be read; write to a local file");
  }
  State& s = *state_;
  s.shown = target.string();
  s.target = through_links(target);
  const std::string stem = "." + s.target.filename().string().substr(0, 200);
  s.temporary = s.target.parent_path() / (stem + ".nwbstim-part");
  s.lock_path = s.target.parent_path() / (stem + ".nwbstim-lock");
  s.wait_for_turn();
  s.check_target(overwrite);
  unlink(s.temporary.c_str());
  s.file.reset(
      open(s.temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, s.before ? 0600 : 0666));
  s.require(s.file >= 0);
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
  const Descriptor from(open(source.c_str(), O_RDONLY | O_CLOEXEC));
  const auto require_readable = [&](bool worked) {
    if (!worked) {
      throw FileError::last(source, "read");
    }
  };
  require_readable(from >= 0);
  if (is_being_written(from)) {
    throw CheckError(source.string() +
                     ": is open for writing in another program; close it there first");
  }
  // The kernel copies, or only shares blocks, where it can. The loop after it does whatever is
  // left.
  while (copy_file_range(from, nullptr, s.file, nullptr, 1 << 30, 0) > 0) {
  }
  std::vector<char> block(1 << 20);
  while (const ssize_t n = read(from, block.data(), block.size())) {
    require_readable(n > 0 || errno == EINTR);
    s.write_all({block.data(), n > 0 ? static_cast<std::size_t>(n) : 0});
  }
}

void OutputFile::commit() {
  State& s = *state_;
  s.drain();
  if (s.before) {
    // Only root may give a file away, but anyone may keep its group.
    if (fchown(s.file, s.before->st_uid, s.before->st_gid) != 0) {
      std::ignore = fchown(s.file, static_cast<uid_t>(-1), s.before->st_gid);
    }
    copy_extended_attributes(s.old_file, s.file);
    s.require(fchmod(s.file, s.before->st_mode & 07777) == 0 || errno == EPERM || errno == ENOTSUP);
  }
  s.require(fsync(s.file) == 0);
  s.file.reset(-1);
  const auto now = status_of(s.target);
  if (now.has_value() != s.before.has_value() || (now && !same_content(*now, *s.before))) {
    throw CheckError(s.shown +
                     ": was changed by another program meanwhile, and is left as that wrote it");
  }
  s.require(rename(s.temporary.c_str(), s.target.c_str()) == 0);
  const Descriptor folder(open(s.target.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  fsync(folder);
}

void discard_unfinished_outputs() noexcept {
  for (auto& slot : unfinished) {
    if (const char* path = slot.exchange(nullptr)) {
      unlink(path);
    }
  }
}

}  // namespace nwbstim
