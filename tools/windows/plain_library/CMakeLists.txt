# Builds one C library from a list of its files, where it has no CMake project that suits.
cmake_minimum_required(VERSION 3.22)
project(plain_library C)

list(TRANSFORM SOURCES PREPEND ${FOLDER}/)
list(TRANSFORM HEADERS PREPEND ${FOLDER}/)
file(GLOB sources ${SOURCES})
add_library(${NAME} STATIC ${sources})
target_include_directories(${NAME} PRIVATE ${FOLDER})
install(TARGETS ${NAME})
install(FILES ${HEADERS} TYPE INCLUDE)
