// The frames of a visual protocol. They are drawn in NumPy's own memory.
#include <nwbstim/frame_file.hpp>
#include <utility>

#include "bindings.hpp"

namespace nwbstim::python {
namespace {

using PixelsOut = nb::ndarray<std::uint8_t, nb::ndim<3>, nb::c_contig, nb::device::cpu>;

/// A renderer that keeps its warnings until Python, with the GIL, asks for them.
struct FrameSource {
  std::vector<std::string> notes;
  FrameRenderer renderer;

  FrameSource(const VisualProtocol& protocol, int width, int height,
              std::optional<double> field_width, const std::vector<std::string>& conditions,
              const std::filesystem::path& images, std::uint64_t seed)
      : renderer(protocol, {width, height, field_width, conditions, seed, images_in(images),
                            [this](const std::string& note) { notes.push_back(note); }}) {}
  FrameSource(const FrameSource&) = delete;
  FrameSource& operator=(const FrameSource&) = delete;
};

}  // namespace

void bind_frames(nb::module_& module) {
  nb::class_<FrameSource>(module, "FrameSource")
      .def(nb::init<const VisualProtocol&, int, int, std::optional<double>,
                    const std::vector<std::string>&, const std::filesystem::path&, std::uint64_t>(),
           "protocol"_a, "width"_a, "height"_a, "field_width"_a.none(), "conditions"_a, "images"_a,
           "seed"_a)
      .def(
          "draw",
          [](FrameSource& source, double time, const PixelsOut& out) {
            source.renderer.draw(time, {out.data(), out.size()});
          },
          "time"_a, "out"_a.noconvert(), WithoutGil())
      .def(
          "count_frames",
          [](FrameSource& source, double rate, double start, std::optional<Seconds> until) {
            return source.renderer.count_frames({rate, start, until});
          },
          "rate"_a, "start"_a, "until"_a.none(), WithoutGil())
      .def("take_notes", [](FrameSource& source) { return std::exchange(source.notes, {}); });
}

}  // namespace nwbstim::python
