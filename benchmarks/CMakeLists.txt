find_package(benchmark REQUIRED)

add_executable(benchmark_render render.cpp)
nwbstim_configure(benchmark_render)
# The plain fill that pulses are measured against must be vectorised too.
target_compile_options(benchmark_render PRIVATE -O3)
target_link_libraries(benchmark_render PRIVATE nwbstim::core benchmark::benchmark)
