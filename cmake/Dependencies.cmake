find_package(Threads REQUIRED)
find_package(absl REQUIRED)
stemma_require(Abseil "${absl_VERSION}" 20220623)
find_package(ICU REQUIRED COMPONENTS uc data)
target_link_libraries(ICU::uc INTERFACE ICU::data)
find_package(ZLIB REQUIRED)
find_package(EXPAT REQUIRED)
find_package(CapnProto REQUIRED)
stemma_require("Cap'n Proto" "${CapnProto_VERSION}" 0.9)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)
pkg_check_modules(libzstd REQUIRED IMPORTED_TARGET libzstd)
# Only the program needs it.
if(PROJECT_IS_TOP_LEVEL)
  pkg_check_modules(nettle REQUIRED IMPORTED_TARGET nettle)
endif()

# libzip is not linked, but loaded by this name when it is first needed.
pkg_check_modules(libzip REQUIRED libzip)
file(REAL_PATH "${libzip_LINK_LIBRARIES}" libzip_file)
string(REGEX MATCH "libzip\\.so\\.[0-9]+" STEMMA_LIBZIP "${libzip_file}")
if(NOT STEMMA_LIBZIP)
  message(FATAL_ERROR "Stemma needs libzip as a shared library, and found ${libzip_file}")
endif()

find_file(STEMMA_ROCKSDB_VERSION_HEADER rocksdb/version.h)
if(STEMMA_ROCKSDB_VERSION_HEADER)
  stemma_require_rocksdb(${STEMMA_ROCKSDB_VERSION_HEADER})
endif()

# Not every distribution ships the CMake package that says how to link RocksDB
# statically.
find_package(RocksDB CONFIG QUIET)
if(TARGET RocksDB::rocksdb)
  set(STEMMA_ROCKSDB RocksDB::rocksdb)
else()
  find_library(STEMMA_ROCKSDB rocksdb REQUIRED)
endif()

# How a larger project links its libraries is for it to say.
if(PROJECT_IS_TOP_LEVEL)
  include(${CMAKE_CURRENT_LIST_DIR}/StaticLibraries.cmake)
  stemma_link_imports_statically()
endif()
