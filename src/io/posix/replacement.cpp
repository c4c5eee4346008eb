#include "io/replacement.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include <csignal>
#include <cstring>
#include <vector>

#include "io/files.hpp"
#include "io/posix/descriptor.hpp"

namespace nwbstim::io {
namespace {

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
void copy_extended_attributes(const char* from, int to) {
  std::vector<char> names(1 << 16);
  std::vector<char> value(1 << 16);
  const ssize_t length = listxattr(from, names.data(), names.size());
  for (const char* name = names.data(); name - names.data() < length;
       name += std::strlen(name) + 1) {
    if (const ssize_t size = getxattr(from, name, value.data(), value.size()); size >= 0) {
      fsetxattr(to, name, value.data(), static_cast<std::size_t>(size), 0);
    }
  }
}

}  // namespace

std::filesystem::path through_links(const std::filesystem::path& path) {
  constexpr int most_hops = 40;  // as many as Linux follows
  std::filesystem::path end = path;
  std::error_code error;
  for (int hop = 0; hop < most_hops && is_symlink(end, error); ++hop) {
    end = end.parent_path() / read_symlink(end);
  }
  return absolute(end);
}

bool is_read_only(const std::filesystem::path& path) {
  struct stat status{};
  require_call(stat(path.c_str(), &status) == 0);
  return (status.st_mode & 0222) == 0 || access(path.c_str(), W_OK) != 0;
}

struct Turn::State {
  std::filesystem::path path;
  Descriptor lock;
};

Turn::Turn(const std::filesystem::path& lock_file) : state_(std::make_unique<State>()) {
  state_->path = lock_file;
  Descriptor& lock = state_->lock;
  // The writer before removes the lock file, so the one that was locked must still be there.
  for (bool has_turn = false; !has_turn;) {
    lock.reset(open(lock_file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666));
    require_call(lock >= 0);
    // Some network file systems have no locks. There, a commit still notices another writer.
    if (flock(lock, LOCK_EX) != 0 && errno == EINTR) {
      continue;
    }
    struct stat locked{};
    require_call(fstat(lock, &locked) == 0);
    const auto current = status_of(lock_file);
    has_turn = current && current->identity.second == locked.st_ino;
  }
}

Turn::~Turn() { unlink(state_->path.c_str()); }

struct OldFile::State {
  Descriptor file;
};

OldFile::OldFile(const std::filesystem::path& path) : state_(std::make_unique<State>()) {
  state_->file.reset(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  require_call(state_->file >= 0);
  if (is_being_written(state_->file)) {
    throw OpenForWriting();
  }
}

OldFile::~OldFile() = default;

std::size_t OldFile::read(std::span<char> bytes) {
  for (;;) {
    if (const ssize_t n = ::read(state_->file, bytes.data(), bytes.size()); n >= 0) {
      return static_cast<std::size_t>(n);
    }
    require_call(errno == EINTR);
  }
}

struct NewFile::State {
  Descriptor file;
  std::filesystem::path replaced;
  struct stat before{};
};

NewFile::NewFile(const std::filesystem::path& path, const std::filesystem::path& replaced)
    : state_(std::make_unique<State>()) {
  state_->replaced = replaced;
  require_call(replaced.empty() || stat(replaced.c_str(), &state_->before) == 0);
  unlink(path.c_str());
  state_->file.reset(
      open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, replaced.empty() ? 0666 : 0600));
  require_call(state_->file >= 0);
}

NewFile::~NewFile() = default;

void NewFile::write(std::string_view bytes) { require_call(write_fully(state_->file, bytes)); }

void NewFile::copy_in_kernel(OldFile& source) {
  while (copy_file_range(source.state_->file, nullptr, state_->file, nullptr, 1 << 30, 0) > 0) {
  }
}

void NewFile::take_attributes() {
  const auto& [file, replaced, before] = *state_;
  // Only root may give a file away, but anyone may keep its group.
  if (fchown(file, before.st_uid, before.st_gid) != 0) {
    std::ignore = fchown(file, static_cast<uid_t>(-1), before.st_gid);
  }
  copy_extended_attributes(replaced.c_str(), file);
  require_call(fchmod(file, before.st_mode & 07777) == 0 || errno == EPERM || errno == ENOTSUP);
}

void NewFile::sync() { require_call(fsync(state_->file) == 0); }

void rename_over(const std::filesystem::path& from, const std::filesystem::path& to,
                 std::unique_ptr<OldFile> /*old*/) {
  require_call(std::rename(from.c_str(), to.c_str()) == 0);
  const Descriptor folder(open(to.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  fsync(folder);
}

void remove_unfinished(const char* path) noexcept { unlink(path); }

}  // namespace nwbstim::io
