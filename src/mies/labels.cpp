#include "mies/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/family.hpp>
#include <set>

#include "mies/notebook.hpp"
#include "support/decimal.hpp"

namespace nwbstim::mies {
namespace {

/// Finds the epochs of each series. The notebook is large, and is read only if the table lacks
/// some.
class EpochFinder {
 public:
  explicit EpochFinder(const h5::Object& root)
      : root_(root),
        table_(read_epoch_table(root)),
        lab_notebook_(root.child("general/labnotebook")) {}

  std::vector<Epoch> epochs_of(const Series& series) {
    const auto group = table_.empty() && !lab_notebook_ ? std::nullopt : root_.child(series.path);
    if (!group || series.is_range) {
      return {};
    }
    if (const auto listed = table_.find(group->address()); listed != table_.end()) {
      std::vector<Epoch> epochs = listed->second;
      for (Epoch& epoch : epochs) {
        epoch.begin -= series.starting_time;
        epoch.end -= series.starting_time;
      }
      return epochs;
    }
    // MIES names an electrode "electrode_3" after its headstage.
    const auto headstage = finite_number(series.electrode.substr(series.electrode.rfind('_') + 1));
    const Notebook* notebook = notebook_of(*group);
    if (notebook == nullptr || !series.sweep_number || !headstage || *headstage < 0 ||
        *headstage >= n_headstages) {
      return {};
    }
    return notebook->epochs(*series.sweep_number, static_cast<std::size_t>(*headstage));
  }

 private:
  /// The notebook "ITC18USB_Dev_0" is that of the device "device_ITC18USB_Dev_0".
  const Notebook* notebook_of(const h5::Object& series) {
    if (!lab_notebook_) {
      return nullptr;
    }
    const auto electrode = series.child("electrode");
    const auto device = electrode ? electrode->child("device") : std::nullopt;
    const std::vector<h5::Link> links = lab_notebook_->links();
    for (const h5::Link& link : links) {
      const auto named = root_.child("general/devices/device_" + link.name);
      const auto group = lab_notebook_->child(link.name);
      if (group &&
          (links.size() == 1 || (device && named && named->address() == device->address()))) {
        return &notebooks_.try_emplace(link.name, *group).first->second;
      }
    }
    return nullptr;
  }

  const h5::Object& root_;
  std::map<h5::Address, std::vector<Epoch>> table_;
  std::optional<h5::Object> lab_notebook_;
  std::map<std::string, Notebook> notebooks_;
};

/// The epoch that holds most of a component. Its edges may be off by a sample, so that is more than
/// half of it. Null for a component that spans several epochs, or has no end.
const Epoch* epoch_holding(const Component& component, const std::vector<Epoch>& epochs,
                           double sweep_duration) {
  const double begin = std::max(0.0, component.begin_time());
  const double end = std::min(sweep_duration, component.end_time());
  const auto found = std::ranges::find_if(epochs, [&](const Epoch& epoch) {
    return std::min(end, epoch.end) - std::max(begin, epoch.begin) > (end - begin) / 2;
  });
  return found == epochs.end() || !std::isfinite(component.end_time()) ? nullptr : &*found;
}

Stimulus labelled(const Series& series, const std::vector<Epoch>& epochs) {
  std::vector<Component> components = series.stimulus->components();
  std::vector<const Epoch*> homes;
  std::set<std::string> taken;
  for (const Component& component : components) {
    homes.push_back(epoch_holding(component, epochs, series.duration));
    taken.insert(homes.back() == nullptr ? component.name() : "");
  }
  const bool has_test_pulse = std::ranges::any_of(epochs, &Epoch::is_test_pulse);
  const auto n_in_set = std::ranges::count_if(
      homes, [](const Epoch* epoch) { return epoch != nullptr && !epoch->is_test_pulse; });
  for (std::size_t i = 0; i < components.size(); ++i) {
    if (homes[i] == nullptr) {
      continue;
    }
    std::string name = homes[i]->name;
    for (int copy = 2; !taken.insert(name).second; ++copy) {
      name = fmt::format("{} ({})", homes[i]->name, copy);
    }
    // MIES does not say which of several epochs matters most, so those keep their inferred roles.
    std::string_view role = components[i].role();
    if (homes[i]->is_test_pulse) {
      role = roles::test_pulse;
    } else if (n_in_set == 1) {
      role = roles::main;
    } else if (role == roles::test_pulse && has_test_pulse) {
      role = "";
    }
    components[i] = components[i].with_role(std::string(role)).with_name(name);
  }
  return Stimulus(std::move(components), series.stimulus->unit());
}

}  // namespace

void label_components(const h5::Object& root, std::vector<SeriesReport>& reports) {
  auto report = reports.begin();
  try {
    for (EpochFinder finder(root); report != reports.end(); ++report) {
      Series& series = report->series;
      const auto epochs = series.stimulus ? finder.epochs_of(series) : std::vector<Epoch>{};
      if (!epochs.empty()) {
        series.stimulus = labelled(series, epochs);
      }
    }
  } catch (const InputError& error) {
    for (; report != reports.end(); ++report) {
      report->series.notes.push_back(
          fmt::format("the names that MIES recorded are not used: {}", error.what()));
    }
  }
}

}  // namespace nwbstim::mies
