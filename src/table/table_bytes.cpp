#include "table/table_bytes.hpp"

#include <algorithm>

namespace nwbstim {
namespace {

/// Each item is its length, then its memory.
class Wire {
 public:
  static std::string pack(const FileTable& part) {
    const auto& [table, evidence] = part;
    Wire wire;
    wire.put_number(table.passed_over);
    wire.put_texts(table.errors);
    wire.put_texts(table.notes);
    wire.put_texts(evidence.columns);
    wire.put_texts(evidence.applied);
    wire.put_texts(evidence.clashed);
    for (const auto& row : table.rows) {
      wire.put_number(row.size());
      for (const auto& [name, value] : row) {
        wire.put(name);
        wire.put_number(value.index());
        std::visit([&](const auto& item) { wire.put(item); }, value);
      }
    }
    return std::move(wire.bytes_);
  }

  static FileTable unpack(std::string bytes) {
    Wire wire;
    wire.bytes_ = std::move(bytes);
    FileTable part;
    auto& [table, evidence] = part;
    table.passed_over = wire.take_number<std::size_t>();
    wire.take_texts(table.errors);
    wire.take_texts(table.notes);
    wire.take_texts(evidence.columns);
    wire.take_texts(evidence.applied);
    wire.take_texts(evidence.clashed);
    while (wire.at_ < wire.bytes_.size()) {
      for (auto& [name, value] : table.rows.emplace_back(wire.take_number<std::size_t>())) {
        name = wire.take<std::string>();
        value = wire.take_value(static_cast<FieldKind>(wire.take_number<std::size_t>()));
      }
    }
    return part;
  }

 private:
  void put_number(Number auto number) {
    bytes_.append(reinterpret_cast<const char*>(&number), sizeof number);
  }
  void put(double number) { put_number(number); }
  void put(std::uint64_t count) { put_number(count); }
  template <class Items>
  void put(const Items& items) {
    put_number(items.size());
    bytes_.append(reinterpret_cast<const char*>(items.data()),
                  items.size() * sizeof(typename Items::value_type));
  }
  void put_texts(const auto& texts) {
    put_number(texts.size());
    std::ranges::for_each(texts, [&](const std::string& text) { put(text); });
  }
  void take_texts(auto& texts) {
    std::generate_n(std::inserter(texts, texts.end()), take_number<std::size_t>(),
                    [&] { return take<std::string>(); });
  }
  template <class T>
  T take_number() {
    T number{};
    at_ += bytes_.copy(reinterpret_cast<char*>(&number), sizeof number, at_);
    return number;
  }
  template <class Items>
  Items take() {
    Items items(take_number<std::size_t>(), {});
    at_ += bytes_.copy(reinterpret_cast<char*>(items.data()),
                       items.size() * sizeof(typename Items::value_type), at_);
    return items;
  }
  Value take_value(FieldKind kind) {
    if (kind == FieldKind::number || kind == FieldKind::count) {
      return kind == FieldKind::number ? Value(take_number<double>())
                                       : Value(take_number<std::uint64_t>());
    }
    return kind == FieldKind::text ? Value(take<std::string>())
                                   : Value(take<std::vector<double>>());
  }

  std::string bytes_;
  std::size_t at_ = 0;
};

}  // namespace

std::string pack_table(const FileTable& part) { return Wire::pack(part); }

FileTable unpack_table(std::string bytes) { return Wire::unpack(std::move(bytes)); }

}  // namespace nwbstim
