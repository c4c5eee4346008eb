#pragma once

#include <map>
#include <nwbstim/component.hpp>

#include "protocol/value_reader.hpp"

namespace nwbstim {

/// Turns the `components` of a protocol or of a recipe into components.
class ComponentParser {
 public:
  /// An amplitude that was written without a unit.
  struct BareNumber {
    const DocumentNode* node;
    std::string label;
    double size;  ///< that it reaches in the waveform
  };
  struct Parsed {
    std::vector<Component> components{};
    std::optional<BareNumber> largest_bare{};
    std::vector<std::optional<BareNumber>> bare_by_component{};
  };
  /// What the amplitudes are in.
  struct Domain {
    std::string unit{};   ///< empty: whatever they state
    std::string owner{};  ///< who asks for that unit: "current clamp"
    bool visual = false;
    bool factor = false;  ///< inside a product, where they may be pure numbers
    /// What a `level` counts from. Nothing where amplitudes do not simply add to the waveform.
    std::optional<double> holding{};
    bool holding_varies = false;
  };

  /// `find_type` throws InputError for a name that it does not know.
  ComponentParser(ValueReader& values, std::function<TypePointer(std::string_view)> find_type)
      : values_(values), find_type_(std::move(find_type)) {}

  /// The values of the keys `holding` and `components`, either of which may be null.
  Parsed parse_stimulus(const DocumentNode* holding, const DocumentNode* list, Domain domain);

  Parsed parse_list(const DocumentNode& list, const Domain& domain, bool in_sequence = false);

  /// `draft` with the entries of `map` as further parameters, or as its start time.
  Component::Draft with_fields(Component::Draft draft, const DocumentNode& map);

 private:
  struct Entry;
  Parsed parse_entry(const DocumentNode& node, const Domain& domain);
  Parsed parse_component(const DocumentNode& node, const Domain& domain);
  Parsed parse_holding(const DocumentNode& level, const Domain& domain);
  void read_levels(Entry& entry);
  void read_field(Entry& entry, const DocumentNode& node, const Field& field);
  Value read_driven(Entry& entry, const DocumentNode& node, const Field& field,
                    const std::string& name, const ValueReader::UnitCheck& check);
  static std::optional<BareNumber> bare_in_children(const Component& parent,
                                                    const Parsed& children);
  void check_signal(Entry& entry, const Field& field, const Quantity& quantity,
                    const DocumentNode& node) const;
  Component build(Entry& entry) const;
  double pause_length(const DocumentNode& node);

  ValueReader& values_;
  std::function<TypePointer(std::string_view)> find_type_;
  std::map<const DocumentNode*, Parsed> same_in_every_sweep_;
  std::size_t built_ = 0;
};

/// The `type` of an entry in a list of components, in lower case without separators; or empty.
std::string type_key(const DocumentNode& entry);

}  // namespace nwbstim
