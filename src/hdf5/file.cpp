#include <algorithm>
#include <array>
#include <cstdio>
#include <nwbstim/file_error.hpp>
#include <nwbstim/url.hpp>

#include "hdf5/remote_driver.hpp"
#include "io/files.hpp"

namespace nwbstim::h5 {
namespace {

/// Enough to tell what else a file is, if it is not HDF5.
constexpr std::size_t telling_bytes = 32;
/// How far into a remote file its signature is looked for. MATLAB's user block has 512 bytes.
constexpr std::size_t remote_signature_bytes = 8192;

/// In bytes of the file. An entry of HDF5's cache takes some twenty times that in memory, and we
/// visit most objects once. HDF5 enlarges the cache when it misses often, or meets a large entry.
constexpr std::size_t first_metadata_cache = std::size_t{64} << 10;

/// HDF5 1.14 crashes if the disk is full while it makes room in its cache for an object's header.
/// So it keeps its usual cache for writing, which most files never fill. 1.10 reports the error.
constexpr bool may_write_with_small_cache = H5_VERS_MAJOR == 1 && H5_VERS_MINOR <= 10;

constexpr const char* being_written =
    "is open for writing in another program; close it there first";

/// Throws FileError if the file cannot be read, and InputError if it is a folder or is locked.
std::string start_of(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw InputError(
        path.string() +
        (is_zarr(path)
             ? ": is a Zarr folder, and nwbstim reads NWB in HDF5 only; open it with NWBZarrIO of "
               "hdmf-zarr, and give the NWBFile to nwbstim in Python or export it with NWBHDF5IO"
             : ": is a folder, not a file"));
  }
  if (io::writer_blocks_reading(path)) {
    throw InputError(path.string() + ": " + being_written);
  }
  const io::InputStream file = io::open_input(path);
  if (!file) {
    throw FileError::last(path, "read");
  }
  std::string start(telling_bytes, '\0');
  start.resize(std::fread(start.data(), 1, start.size(), file.get()));
  return start;
}

std::string start_of(io::RemoteFile& file) {
  std::string start(std::min<std::uint64_t>(telling_bytes, file.size()), '\0');
  file.read(0, start);
  return start;
}

void start_with_small_cache(const H5::FileAccPropList& access) {
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  checked(H5Pget_mdc_config(access.getId(), &cache));
  cache.set_initial_size = true;
  cache.initial_size = cache.min_size = first_metadata_cache;
  checked(H5Pset_mdc_config(access.getId(), &cache));
}

std::optional<std::uint64_t> base_address(const H5::H5File& file) {
  const H5::FileCreatPropList layout = file.getCreatePlist();
  std::size_t address_bytes = 0;
  std::size_t length_bytes = 0;
  layout.getSizes(address_bytes, length_bytes);
  return address_bytes == sizeof(Address) && length_bytes == sizeof(Address)
             ? std::optional<std::uint64_t>(layout.getUserblock())
             : std::nullopt;
}

/// Why HDF5 could not open a file that begins with `start`, in the user's terms. Throws what
/// `throw_damage` throws if the fault lies in its HDF5 structures.
std::string explain(const std::filesystem::path& path, std::string_view start,
                    const std::string& cause) {
  const auto says = [&](std::string_view words) { return cause.find(words) != std::string::npos; };
  if (start.empty()) {
    return "is empty";
  }
  if (start.starts_with("\x1F\x8B")) {
    return "is compressed with gzip; unpack it first, with gunzip";
  }
  if (start.starts_with("version https://git-lfs") || start.starts_with("/annex/")) {
    return "is a placeholder of Git LFS or git-annex, not an HDF5 file; fetch its content first";
  }
  if (says("signature not found")) {
    return "is not an HDF5 file, so it is not NWB";
  }
  if (says("truncated") || says("addr overflow")) {
    return "is truncated: the file ends before its data does; copy or download it again";
  }
  if (says("temporarily unavailable") || says("already open")) {
    return says("already open") ? "is marked as open for writing; close it in the other program, "
                                  "or if that has crashed, run h5clear -s on a copy"
                                : being_written;
  }
  if (says("No locks available") || says("not supported") || says("not implemented") ||
      says("Unknown error 524")) {
    return "is on a file system without locks (" + cause + "); set HDF5_USE_FILE_LOCKING=FALSE";
  }
  throw_damage(path.string(), cause);
}

}  // namespace

bool is_zarr(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::exists(path / ".zgroup", ignored) ||
         std::filesystem::exists(path / "zarr.json", ignored);
}

bool has_signature(const std::filesystem::path& path) {
  const std::string remote =
      is_url(path) ? io::HttpClient(path.string()).download(remote_signature_bytes) : "";
  // Reading from a pipe would take its first bytes away.
  std::error_code ignored;
  const io::InputStream file =
      std::filesystem::is_regular_file(path, ignored) ? io::open_input(path) : nullptr;
  constexpr std::string_view signature = "\x89HDF";
  std::array<char, signature.size()> found{};
  const auto read_at = [&](std::size_t at) {
    return remote.empty()
               ? file && io::read_at(file.get(), at, found)
               : at < remote.size() && remote.copy(found.data(), found.size(), at) == found.size();
  };
  // A user block has 512 bytes, or that times a power of two.
  for (std::size_t at = 0; read_at(at); at = std::max<std::size_t>(512, 2 * at)) {
    if (std::ranges::equal(found, signature)) {
      return true;
    }
  }
  return false;
}

File::File(const std::filesystem::path& path, Mode mode, const std::string& shown_as) {
  root_.file_name_ =
      std::make_shared<const std::string>(shown_as.empty() ? path.string() : shown_as);
  root_.path_ = "/";
  if (mode == Mode::read) {
    root_.last_child_ = std::make_shared<std::optional<Object>>();
  }
  if (mode == Mode::read && is_url(path)) {
    remote_ = std::make_shared<io::RemoteFile>(path.string());
  }
  const Lock held;
  register_lzf();
  if (mode != Mode::read) {
    failure_to_close().clear();
  }
  try {
    const H5::FileAccPropList access;
    // Each dataset keeps its last three chunks, even large ones. By default a chunk above 1 MiB is
    // inflated anew for every block that is read from it.
    access.setCache(0, 3, std::size_t{256} << 20, 1);
    // HDF5 writes the oldest format that serves. This also keeps it from any that 1.8 cannot read.
    if (mode == Mode::create) {
      access.setLibverBounds(H5F_LIBVER_EARLIEST, H5F_LIBVER_V18);
    }
    const unsigned flags = mode == Mode::read     ? H5F_ACC_RDONLY
                           : mode == Mode::update ? H5F_ACC_RDWR
                                                  : H5F_ACC_TRUNC;
    std::optional<RemoteAccess> remote_access;
    if (remote_) {
      remote_access.emplace(access, remote_);
    } else if (mode == Mode::read || may_write_with_small_cache) {
      start_with_small_cache(access);
    }
    // The file stays open for as long as any of its objects does.
    const H5::H5File file(path.string(), flags, H5::FileCreatPropList::DEFAULT, access);
    root_.handle_ = share<H5::Group>(file.openGroup("/"));
    base_ = remote_ ? base_address(file) : std::nullopt;
  } catch (const H5::Exception&) {
    throw InputError(*root_.file_name_ + ": " +
                     (mode == Mode::read
                          ? explain(path, remote_ ? start_of(*remote_) : start_of(path), failure())
                          : "cannot be written: " + failure()));
  }
}

void File::require_intact() const {
  if (remote_) {
    remote_->require_intact();
  }
}

void File::flush() const {
  if (!failure_to_close().empty()) {
    throw InputError(root_.place() + ": cannot be written: " + failure_to_close());
  }
  guarded([&] { return root_.place(); }, "cannot be written",
          [&] { root_.handle_->flush(H5F_SCOPE_LOCAL); });
}

}  // namespace nwbstim::h5
