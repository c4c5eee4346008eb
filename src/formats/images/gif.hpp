#pragma once

#include <exception>
#include <nwbstim/frames.hpp>
#include <nwbstim/output_file.hpp>

struct GifFileType;

namespace nwbstim::images {

/// Writes a GIF that loops, a frame at a time. Each frame has a palette of its own.
class GifWriter {
 public:
  /// Throws InputError for a rate that a GIF cannot hold.
  GifWriter(OutputFile& file, const FrameOptions& options, double rate);
  GifWriter(const GifWriter&) = delete;
  GifWriter& operator=(const GifWriter&) = delete;

  void add(std::span<const std::uint8_t> rgb);
  /// Ends the GIF. The caller commits the file.
  void finish();

 private:
  static int write_bytes(GifFileType* gif, const unsigned char* bytes, int count) noexcept;
  static void close(GifFileType* gif);
  void check(int status) const;

  OutputFile& file_;
  const FrameOptions& options_;
  double rate_;
  std::int64_t n_frames_ = 0;
  bool reduced_colours_ = false;
  std::exception_ptr failure_;  ///< of a write, since an exception must not pass through giflib
  std::unique_ptr<GifFileType, void (*)(GifFileType*)> gif_{nullptr, close};
};

}  // namespace nwbstim::images
