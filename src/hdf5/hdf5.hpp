#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <nwbstim/error.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace H5 {
class H5Object;
}  // namespace H5

namespace nwbstim::io {
class RemoteFile;
}

/// A thin layer on the HDF5 C++ API. Handles close themselves, one lock serialises every call, and
/// each failure is an InputError that names the file and the object. No value is read from other
/// files, whether through external links, external storage or virtual datasets.
namespace nwbstim::h5 {

class Object;

/// Values that may well be sound, but are in other files or under a filter that HDF5 lacks.
class OutOfReach : public InputError {
 public:
  using InputError::InputError;
};

/// An object that a later release of HDF5 wrote in a format which this build's cannot decode.
class NewerFormat : public InputError {
 public:
  using InputError::InputError;
};

/// Whether the path is a folder that Zarr wrote, in version 2 or 3 of its format.
bool is_zarr(const std::filesystem::path& path);

/// Whether a regular file, or the one at a URL, has the signature of HDF5, at its start or after a
/// user block.
bool has_signature(const std::filesystem::path& path);

/// Grows with each call to HDF5, and while one waits for a server, as a sign of life. A signal
/// handler may ask for it.
unsigned call_count();

/// Whether a thread is inside a call to HDF5. A signal handler may ask.
bool is_in_call();

/// Runs `calls` under one turn with the lock, which is quicker than a turn for each of many.
void in_one_turn(const std::function<void()>& calls);

struct DataType {
  enum class Kind {
    signed_integer,
    unsigned_integer,
    real,
    boolean,
    text,
    object_reference,
    region_reference,
    compound,
    other
  };
  Kind kind = Kind::other;
  std::size_t bytes = 0;
  bool utf8 = false;                ///< else ASCII
  bool variable_length = false;     ///< of text
  std::string name{};               ///< of a member of a compound
  std::vector<DataType> members{};  ///< of a compound

  [[nodiscard]] bool is_numeric() const { return kind <= Kind::boolean; }
};

/// How text is stored. h5py gives bytes for a fixed length and a string for a variable one.
struct TextForm {
  bool variable_length = true;
  bool utf8 = true;
  int padding = 0;              ///< HDF5's code for what fills the spare bytes
  std::size_t spare_bytes = 0;  ///< of a fixed length, after the text
  bool is_array = false;        ///< as opposed to a scalar
};

/// The same for every path to one object of a file. An object reference stores it.
using Address = std::uint64_t;

/// The values of an attribute or a dataset, flattened.
class Array {
 public:
  [[nodiscard]] DataType type() const;
  /// Empty for a scalar.
  [[nodiscard]] std::vector<std::int64_t> shape() const;
  [[nodiscard]] std::int64_t size() const;

  /// These read all values, up to a limit. `member` picks one member of a compound.
  [[nodiscard]] std::vector<std::string> texts() const;  ///< of fixed or variable length
  [[nodiscard]] std::vector<double> numbers(const std::string& member = {}) const;
  [[nodiscard]] std::vector<std::uint64_t> counts() const;
  [[nodiscard]] std::vector<Address> references(const std::string& member = {}) const;

  /// The value of a scalar or of an array of one; nothing if it is of another kind or size.
  [[nodiscard]] std::optional<std::string> text() const;
  [[nodiscard]] std::optional<double> number() const;

  /// Nothing unless it is one text.
  [[nodiscard]] std::optional<TextForm> text_form() const;

  /// Values of a dataset from `first` on, along its first dimension. `column` is the place along
  /// its second one.
  void read(std::int64_t first, std::span<double> out, std::int64_t column = 0) const;

  struct Stored;

 private:
  friend class Object;
  std::shared_ptr<Stored> stored_;
  std::string place_;
};

/// An attribute without its values.
struct AttributeSummary {
  std::string name;
  DataType type;
  std::vector<std::int64_t> shape;
  bool is_null = false;               ///< it has no dataspace, as opposed to one of length 0
  std::optional<std::string> text{};  ///< where that was asked for, and it is one text
};

struct Link {
  enum class Kind { hard, soft, external };
  std::string name;
  Kind kind = Kind::hard;
  std::string target{};  ///< a path, or "file:path"
  Address address = 0;   ///< of a hard link
};

/// Values to write. Text is by default variable-length UTF-8, and numbers get the width of `dtype`.
struct Data {
  /// A row of NWB's references to a stretch of a series.
  struct Stretch {
    std::int32_t idx_start;
    std::int32_t count;
    Address timeseries;
  };

  static Data text(std::string value, const TextForm& form = {});
  static Data texts(std::vector<std::string> values, TextForm form = {});
  /// An ISO 8601 date, which NWB stores as ASCII.
  static Data date(std::string value);
  /// `dtype` is a numeric one of the NWB specification language, or "bool".
  static Data number(double value, std::string_view dtype = "float64");
  static Data numbers(std::span<const double> values, std::string_view dtype = "float64");
  static Data count(std::uint64_t value);
  static Data reference(Address target);
  static Data references(std::span<const Address> targets);
  static Data stretches(std::span<const Stretch> rows);

  struct Buffer;
  std::shared_ptr<const Buffer> buffer;
};

enum class GroupForm {
  indexed,  ///< HDF5's default, with a tree and a heap for the names of its members
  compact,  ///< without those while it has few members, which is smaller and quicker to write
};

/// A group or a dataset.
class Object {
 public:
  /// The path by which it was reached.
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::string name() const { return path_.substr(path_.rfind('/') + 1); }
  [[nodiscard]] std::string path_of(std::string_view child_name) const;
  /// "file: path", to start a message with.
  [[nodiscard]] std::string place() const;
  [[nodiscard]] bool is_group() const { return is_group_; }
  [[nodiscard]] Address address() const;

  [[nodiscard]] std::vector<std::string> attribute_names() const;
  /// All attributes, several times faster than one by one. The texts of the named ones are read.
  [[nodiscard]] std::vector<AttributeSummary> summarize_attributes(
      std::span<const std::string_view> texts_to_read) const;
  [[nodiscard]] std::optional<Array> attribute(const std::string& name) const;
  /// Nothing if the attribute is absent, or is not one text or one number.
  [[nodiscard]] std::optional<std::string> text(const std::string& attribute_name) const;
  [[nodiscard]] std::optional<double> number(const std::string& attribute_name) const;

  /// The links of a group, by name. A dataset has none.
  [[nodiscard]] std::vector<Link> links() const;
  [[nodiscard]] bool has_link(const std::string& name) const;
  /// By name or path. Nothing if there is no link, or it dangles, loops or leaves the file.
  /// Where its address is `known`, the groups on the way to it need not be read.
  [[nodiscard]] std::optional<Object> child(const std::string& name, Address known = 0) const;
  /// The values of a dataset.
  [[nodiscard]] Array values() const;

  /// HDF5's comment on an object. It is no attribute, so no reader of NWB sees it.
  [[nodiscard]] std::string comment() const;
  void set_comment(const std::string& text) const;

  /// Replaces an attribute of that name.
  void set_attribute(const std::string& name, const Data& data) const;
  /// The same, and quicker, where it has none of that name.
  void add_attribute(const std::string& name, const Data& data) const;
  void remove_attribute(const std::string& name) const;
  Object create_group(const std::string& name, GroupForm form = GroupForm::indexed) const;
  Object create_dataset(const std::string& name, const Data& data) const;
  void create_soft_link(const std::string& name, const std::string& target) const;
  void remove(const std::string& name) const;

  /// A deflated dataset, to be filled by `write_chunk`. `dtype` is "float64", or else "int16" or
  /// "float32", whose bytes are little-endian and shuffled.
  Object create_chunked(const std::string& name, std::int64_t size, std::int64_t chunk_size,
                        std::string_view dtype = "float64") const;
  /// Stores a chunk that is deflated already.
  void write_chunk(std::int64_t first, std::span<const std::byte> deflated) const;

 private:
  friend class File;
  [[nodiscard]] Object with(std::shared_ptr<H5::H5Object> handle, const std::string& name,
                            bool is_group) const;

  std::shared_ptr<H5::H5Object> handle_;
  std::shared_ptr<const std::string> file_name_;
  std::string path_;
  bool is_group_ = true;
  /// The child that was opened last, because the same one is often wanted again at once. It is null
  /// in a file that is being written.
  std::shared_ptr<std::optional<Object>> last_child_;
};

/// How much of an object is about to be read. Each includes those before it.
enum class Reach {
  header,    ///< its header and its NWB type
  members,   ///< the list of its members, and their headers and types
  metadata,  ///< all objects below it, with their attributes and small values
  values,    ///< and their samples
};

class File {
 public:
  enum class Mode { read, update, create };

  /// Says why, if the file is missing, empty, gzipped, cut short, not HDF5, or being written.
  /// Messages call the file `shown_as` where that is given. A URL can be opened to be read.
  File(const std::filesystem::path& path, Mode mode, const std::string& shown_as = {});

  [[nodiscard]] const Object& root() const { return root_; }
  /// Writes everything out and reports a failure, which the destructor cannot.
  void flush() const;

  [[nodiscard]] bool is_remote() const { return remote_ != nullptr; }
  /// Fetches objects of a remote file together, before HDF5 asks for their parts one by one.
  void prefetch(std::span<const Address> objects, Reach reach) const;
  /// Throws if a request for a remote file has failed. Whoever passes over objects that cannot be
  /// read calls this afterwards, since those may then be sound.
  void require_intact() const;

 private:
  Object root_;
  std::shared_ptr<io::RemoteFile> remote_;
  /// Where the addresses of a remote file count from. Nothing if they are not 8 bytes wide.
  std::optional<std::uint64_t> base_;
};

}  // namespace nwbstim::h5
