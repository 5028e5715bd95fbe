cmake_minimum_required(VERSION 3.22)
# Cap'n Proto's CMake package runs a check that needs C.
project(stemma VERSION 0.1.0 LANGUAGES C CXX)

option(STEMMA_TESTS "Build the tests" OFF)
option(STEMMA_BENCH "Build the benchmarks" OFF)
option(STEMMA_WERROR "Treat compiler warnings as errors" OFF)
set(STEMMA_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(core)
add_subdirectory(storage)
add_subdirectory(versioning)
add_subdirectory(cli)
if(STEMMA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(STEMMA_BENCH)
  add_subdirectory(bench)
endif()
