#include <nwbstim/create.hpp>
#include <nwbstim/output_file.hpp>

#include "model/embedded.hpp"
#include "nwb/file_creator.hpp"

namespace nwbstim {

void create_file(const Protocol& protocol, const std::filesystem::path& path, bool overwrite) {
  OutputFile output(path, overwrite);
  {
    const h5::File file(output.temporary_path(), h5::File::Mode::create, path.string());
    FileCreator creator(file.root(), protocol);
    const std::vector<std::string> names = protocol.series_names();
    const std::vector<std::uint64_t> numbers = protocol.sweep_numbers();
    for (std::size_t i = 0; i < protocol.sweeps.size(); ++i) {
      creator.add(protocol.sweeps[i], names[i], numbers[i]);
    }
    for (const auto& visual : protocol.visual) {
      creator.add(visual);
    }
    creator.finish();
    file.flush();
  }
  output.commit();
}

std::string_view version() { return NWBSTIM_VERSION; }

std::string_view licence_notice() { return embedded::notice(); }

}  // namespace nwbstim
