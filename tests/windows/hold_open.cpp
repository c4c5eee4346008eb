// Stands for another program: hold_open FILE read|write|hdf5-read|hdf5-write
// It opens the file, prints a line, and keeps the file open until its input ends.
#include <hdf5.h>

#include <cstdio>
#include <string_view>

int main(int argc, char** argv) {
  if (argc != 3) {
    return 2;
  }
  const std::string_view mode = argv[2];
  const bool writes = mode.ends_with("write");
  const bool is_open =
      mode.starts_with("hdf5")
          ? H5Fopen(argv[1], writes ? H5F_ACC_RDWR : H5F_ACC_RDONLY, H5P_DEFAULT) >= 0
          : std::fopen(argv[1], writes ? "r+b" : "rb") != nullptr;
  std::puts(is_open ? "open" : "failed");
  std::fflush(stdout);
  std::getchar();
  return 0;
}
