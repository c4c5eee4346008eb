#include <algorithm>
#include <cstring>

#include "hdf5/stored_array.hpp"
#include "support/utf8.hpp"

namespace nwbstim::h5 {
namespace {

Address address_of(hid_t location, const char* name) {
  hobj_ref_t reference = 0;
  checked(H5Rcreate(&reference, location, name, H5R_OBJECT, -1));
  return reference;
}

Link read_link(hid_t group, const char* name, const H5L_info_t& info) {
  if (info.type == H5L_TYPE_HARD) {
    Link link{.name = name};
    // The union starts with the address. From HDF5 1.12 on that is a token: the same address,
    // padded with zeros, whose first bytes are also what `H5Rcreate` copies into a reference.
    std::memcpy(&link.address, &info.u, sizeof link.address);
    return link;
  }
  std::string value(info.u.val_size, '\0');
  H5Lget_val(group, name, value.data(), value.size(), H5P_DEFAULT);
  if (info.type == H5L_TYPE_SOFT) {
    return {name, Link::Kind::soft, value.substr(0, value.find('\0'))};
  }
  const char* file = "";
  const char* path = "";
  H5Lunpack_elink_val(value.data(), value.size(), nullptr, &file, &path);
  return {name, Link::Kind::external, std::string(file) + ":" + path};
}

/// Names that are not ASCII are marked as UTF-8. That mark needs a newer form of group, so the
/// others go without.
hid_t utf8_naming() {
  static const hid_t list = [] {
    const hid_t created = checked(H5Pcreate(H5P_LINK_CREATE));
    checked(H5Pset_char_encoding(created, H5T_CSET_UTF8));
    return created;
  }();
  return list;
}

/// A group that notes the order of its links keeps them in its own header, as HDF5 1.8 introduced.
/// The room that is set aside there for links serves its attributes too.
hid_t compact_group() {
  constexpr unsigned usual_entries = 7;
  constexpr unsigned usual_entry_bytes = 60;
  static const hid_t list = [] {
    const hid_t created = checked(H5Pcreate(H5P_GROUP_CREATE));
    checked(H5Pset_link_creation_order(created, H5P_CRT_ORDER_TRACKED));
    checked(H5Pset_est_link_info(created, usual_entries, usual_entry_bytes));
    return created;
  }();
  return list;
}

}  // namespace

std::string Object::path_of(std::string_view child_name) const {
  return child_name.starts_with('/') ? std::string(child_name)
                                     : (path_ == "/" ? "" : path_) + "/" + std::string(child_name);
}

std::string Object::place() const {
  return path_ == "/" ? *file_name_ : *file_name_ + ": " + path_;
}

Object Object::with(std::shared_ptr<H5::H5Object> handle, const std::string& name,
                    bool is_group) const {
  Object object;
  object.handle_ = std::move(handle);
  object.file_name_ = file_name_;
  object.path_ = path_of(name);
  object.is_group_ = is_group;
  if (last_child_ && is_group) {
    object.last_child_ = std::make_shared<std::optional<Object>>();
  }
  return object;
}

Address Object::address() const {
  return guarded([&] { return place(); }, "cannot be read",
                 [&] { return address_of(handle_->getId(), "."); });
}

std::vector<std::string> Object::attribute_names() const {
  return guarded(
      [&] { return place(); }, "its attributes cannot be read",
      [&] {
        std::vector<std::string> names;
        const auto add = [](hid_t, const char* name, const H5A_info_t*, void* list) -> herr_t {
          static_cast<std::vector<std::string>*>(list)->emplace_back(name);
          return 0;
        };
        // HDF5 1.10 crashes if it cannot decode an attribute while it makes a table to iterate
        // over. A search for one that is not there decodes those in the object's header, and fails
        // cleanly. The native order needs no table of the others.
        checked(H5Aexists(handle_->getId(), "\x01"));
        checked(H5Aiterate2(handle_->getId(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, add, &names));
        std::ranges::sort(names);
        return names;
      });
}

std::optional<Array> Object::attribute(const std::string& name) const {
  return guarded([&] { return place(); }, "its attributes cannot be read",
                 [&]() -> std::optional<Array> {
                   if (checked(H5Aexists(handle_->getId(), name.c_str())) == 0) {
                     return std::nullopt;
                   }
                   Array array;
                   array.stored_ = std::make_shared<Array::Stored>(
                       checked(H5Aopen(handle_->getId(), name.c_str(), H5P_DEFAULT)));
                   array.place_ = place() + ", attribute " + name;
                   return array;
                 });
}

std::optional<std::string> Object::text(const std::string& attribute_name) const {
  const auto array = attribute(attribute_name);
  return array ? array->text() : std::nullopt;
}

std::optional<double> Object::number(const std::string& attribute_name) const {
  const auto array = attribute(attribute_name);
  return array ? array->number() : std::nullopt;
}

std::vector<Link> Object::links() const {
  return guarded(
      [&] { return place(); }, "its members cannot be listed",
      [&] {
        std::vector<Link> found;
        const auto add = [](hid_t group, const char* name, const H5L_info_t* info,
                            void* list) -> herr_t {
          static_cast<std::vector<Link>*>(list)->push_back(read_link(group, name, *info));
          return 0;
        };
        if (is_group_) {
          checked(H5Literate(handle_->getId(), H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &found));
        }
        return found;
      });
}

bool Object::has_link(const std::string& name) const {
  return guarded(
      [&] { return place(); }, "its members cannot be listed",
      [&] { return is_group_ && H5Lexists(handle_->getId(), name.c_str(), inside_file()) > 0; });
}

std::optional<Object> Object::child(const std::string& name, Address known) const {
  const auto where = [&] { return *file_name_ + ": " + path_of(name); };
  return guarded(where, "is damaged", [&]() -> std::optional<Object> {
    if (!is_group_) {
      return std::nullopt;
    }
    if (last_child_ && *last_child_ && (*last_child_)->path_ == path_of(name)) {
      return *last_child_;
    }
    const hobj_ref_t reference = known;
    const hid_t id = known != 0
                         ? H5Rdereference2(handle_->getId(), H5P_DEFAULT, H5R_OBJECT, &reference)
                         : H5Oopen(handle_->getId(), name.c_str(), inside_file());
    if (id < 0) {
      const std::string cause = failure();
      H5L_info_t link{};
      if (H5Lget_info(handle_->getId(), name.c_str(), &link, inside_file()) >= 0 &&
          link.type == H5L_TYPE_HARD) {
        throw_damage(where(), cause);
      }
      return std::nullopt;
    }
    std::optional<Object> object;
    if (const H5I_type_t kind = H5Iget_type(id); kind == H5I_GROUP) {
      object = with(share<H5::Group>(id), name, true);
    } else if (kind == H5I_DATASET) {
      object = with(share<H5::DataSet>(id), name, false);
    }
    H5Oclose(id);  // the C++ object took a reference of its own
    if (last_child_) {
      *last_child_ = object;
    }
    return object;
  });
}

Array Object::values() const {
  if (is_group_) {
    throw InputError(place() + ": is a group, where a dataset is expected");
  }
  Array array;
  array.stored_ = std::make_shared<Array::Stored>(handle_);
  array.place_ = place();
  return array;
}

std::string Object::comment() const {
  return guarded(
      [&] { return place(); }, "cannot be read",
      [&] {
        std::string text(
            static_cast<std::size_t>(checked(H5Oget_comment(handle_->getId(), nullptr, 0))), '\0');
        checked(H5Oget_comment(handle_->getId(), text.data(), text.size() + 1));
        return text;
      });
}

void Object::set_comment(const std::string& text) const {
  guarded([&] { return place(); }, "cannot be written",
          [&] { checked(H5Oset_comment(handle_->getId(), text.c_str())); });
}

void Object::set_attribute(const std::string& name, const Data& data) const {
  const Lock held;
  remove_attribute(name);
  add_attribute(name, data);
}

void Object::add_attribute(const std::string& name, const Data& data) const {
  guarded([&] { return place(); }, "cannot be written",
          [&] {
            const Data::Buffer& values = *data.buffer;
            const Scoped<H5Sclose> space(values.space());
            const Scoped<H5Aclose> attribute(H5Acreate2(
                handle_->getId(), name.c_str(), values.stored, space.id, H5P_DEFAULT, H5P_DEFAULT));
            if (!values.bytes.empty()) {
              checked(H5Awrite(attribute.id, values.in_memory, values.bytes.data()));
            }
          });
}

void Object::remove_attribute(const std::string& name) const {
  guarded([&] { return place(); }, "cannot be written",
          [&] {
            if (handle_->attrExists(name)) {
              handle_->removeAttr(name);
            }
          });
}

Object Object::create_group(const std::string& name, GroupForm form) const {
  return guarded([&] { return place(); }, "cannot be written",
                 [&] {
                   const Scoped<H5Gclose> created(H5Gcreate2(
                       handle_->getId(), name.c_str(), is_ascii(name) ? H5P_DEFAULT : utf8_naming(),
                       form == GroupForm::compact ? compact_group() : H5P_DEFAULT, H5P_DEFAULT));
                   return with(share<H5::Group>(created.id), name, true);
                 });
}

Object Object::create_dataset(const std::string& name, const Data& data) const {
  return guarded(
      [&] { return place(); }, "cannot be written",
      [&] {
        const Data::Buffer& values = *data.buffer;
        const Scoped<H5Sclose> space(values.space());
        const Scoped<H5Dclose> created(H5Dcreate2(handle_->getId(), name.c_str(), values.stored,
                                                  space.id, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
        const auto dataset = share<H5::DataSet>(created.id);
        if (!values.bytes.empty()) {
          const Transfer transfer(values.length.value_or(1), H5Tget_size(values.in_memory));
          checked(H5Dwrite(created.id, values.in_memory, H5S_ALL, H5S_ALL, transfer.id,
                           values.bytes.data()));
        }
        return with(dataset, name, false);
      });
}

void Object::create_soft_link(const std::string& name, const std::string& target) const {
  guarded([&] { return place(); }, "cannot be written", [&] { handle_->link(target, name); });
}

void Object::remove(const std::string& name) const {
  guarded([&] { return place(); }, "cannot be written", [&] { handle_->unlink(name); });
}

Object Object::create_chunked(const std::string& name, std::int64_t size, std::int64_t chunk_size,
                              std::string_view dtype) const {
  return guarded([&] { return place(); }, "cannot be written",
                 [&] {
                   const auto length = static_cast<hsize_t>(size);
                   const auto chunk = static_cast<hsize_t>(chunk_size);
                   const H5::DSetCreatPropList layout;
                   layout.setChunk(1, &chunk);
                   if (dtype != "float64") {
                     layout.setShuffle();
                   }
                   layout.setDeflate(1);
                   const H5::PredType& type = dtype == "int16"     ? H5::PredType::STD_I16LE
                                              : dtype == "float32" ? H5::PredType::IEEE_F32LE
                                                                   : H5::PredType::NATIVE_DOUBLE;
                   return with(share<H5::DataSet>(handle_->createDataSet(
                                   name, type, H5::DataSpace(1, &length), layout)),
                               name, false);
                 });
}

void Object::write_chunk(std::int64_t first, std::span<const std::byte> deflated) const {
  guarded([&] { return place(); }, "cannot be written",
          [&] {
            const auto offset = static_cast<hsize_t>(first);
            checked(H5Dwrite_chunk(handle_->getId(), H5P_DEFAULT, 0, &offset, deflated.size(),
                                   deflated.data()));
          });
}

}  // namespace nwbstim::h5
