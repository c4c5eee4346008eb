#pragma once

#include <deque>
#include <unordered_map>

#include "hdf5/hdf5.hpp"
#include "spec/catalog.hpp"
#include "validate/findings.hpp"

namespace nwbstim {

/// An attribute, or the values of a dataset, without the bulk.
struct StoredValues {
  /// The distinct targets of its references, or of those in one member of a compound.
  struct References {
    std::size_t member = 0;
    std::vector<h5::Address> targets{};
  };

  std::string attribute{};  ///< empty for a dataset
  h5::DataType type{};
  std::vector<std::int64_t> shape{};
  bool is_null = false;               ///< an attribute that has a type and no value
  std::optional<std::string> text{};  ///< read ahead, for the few attributes that are always needed
  std::vector<References> references{};

  /// At most 2⁶², whatever the shape claims.
  [[nodiscard]] std::int64_t size() const;
};

/// A group or a dataset.
struct StoredObject {
  struct Member {
    enum class State { found, dangling, external, unreadable };
    h5::Link link;
    State state = State::unreadable;
    const StoredObject* object = nullptr;  ///< where it is found
  };

  std::size_t index = 0;  ///< in `Outline::objects`
  std::string path{};     ///< the first by which it is reached without soft links
  const StoredObject* parent = nullptr;
  bool is_group = true;
  std::string type_name{};           ///< its `neurodata_type`
  const spec::Type* type = nullptr;  ///< null if it has none, or an unknown one
  std::vector<StoredValues> attributes{};
  StoredValues values{};
  std::vector<Member> members{};  ///< sorted by name

  [[nodiscard]] std::string path_of(std::string_view name) const;
  [[nodiscard]] const StoredValues* attribute(std::string_view name) const;
  [[nodiscard]] const Member* member(std::string_view name) const;
  /// Null unless the member is found and is a dataset.
  [[nodiscard]] const StoredObject* dataset(std::string_view name) const;
  [[nodiscard]] bool is_a(std::string_view ancestor) const { return type && type->is_a(ancestor); }
  /// The same, with the benefit of the doubt where a namespace is missing from its ancestry.
  [[nodiscard]] bool may_be_a(std::string_view ancestor) const {
    return type && (!type->is_complete || type->is_a(ancestor));
  }
};

/// The structure of a file, read in one pass so that rules can be tried without calls to HDF5.
class Outline {
 public:
  /// Reports damaged objects, and links and references that dangle or leave the file.
  Outline(h5::Object root, const spec::Catalog& catalog, Findings& findings);
  Outline(const Outline&) = delete;
  Outline& operator=(const Outline&) = delete;

  /// The root comes first.
  [[nodiscard]] const std::deque<StoredObject>& objects() const { return objects_; }
  /// Null if no object of the file is there.
  [[nodiscard]] const StoredObject* at(h5::Address address) const;
  [[nodiscard]] const StoredObject* at(const std::string& path) const;
  /// To read what the outline leaves out. Throws InputError if it is damaged.
  [[nodiscard]] h5::Object open(const StoredObject& object) const;
  [[nodiscard]] h5::Array open(const StoredObject& object, const StoredValues& values) const;

 private:
  StoredObject& add(const h5::Object& object, h5::Address address, const StoredObject* parent);
  void read_tree();
  void resolve_links(StoredObject& group);
  void check_references(const StoredObject& object, const StoredValues& values);

  h5::Object root_;
  const spec::Catalog& catalog_;
  Findings& findings_;
  std::deque<StoredObject> objects_;
  std::unordered_map<h5::Address, const StoredObject*> by_address_;
  /// References that may yet be followed. A few bytes of file can claim any number.
  std::int64_t reference_budget_ = 10'000'000;
};

}  // namespace nwbstim
