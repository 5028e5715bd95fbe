find_package(Threads REQUIRED)
find_package(absl REQUIRED)
stemma_require(Abseil "${absl_VERSION}" 20220623)
find_package(ICU REQUIRED COMPONENTS uc data)
target_link_libraries(ICU::uc INTERFACE ICU::data)
find_package(ZLIB REQUIRED)
find_package(CapnProto REQUIRED)
stemma_require("Cap'n Proto" "${CapnProto_VERSION}" 0.9)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)
pkg_check_modules(nettle REQUIRED IMPORTED_TARGET nettle)
pkg_check_modules(libzstd REQUIRED IMPORTED_TARGET libzstd)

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
