# stemma_require(NAME FOUND OLDEST): stops at once if a tool or a library is too
# old, rather than with a compiler's error in the middle of the build.
function(stemma_require name found oldest)
  if(found AND found VERSION_LESS oldest)
    message(FATAL_ERROR "Stemma needs ${name} ${oldest} or later, and found ${found}. "
                        "It is tested on Debian 12.")
  endif()
endfunction()

# stemma_require_rocksdb(HEADER): the same, going by rocksdb/version.h.
function(stemma_require_rocksdb header)
  file(STRINGS ${header} lines REGEX "^#define ROCKSDB_M(AJ|IN)OR ")
  string(REGEX MATCHALL "[0-9]+" numbers "${lines}")
  list(JOIN numbers . version)
  stemma_require(RocksDB "${version}" 7)
endfunction()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  stemma_require(g++ "${CMAKE_CXX_COMPILER_VERSION}" 12)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  stemma_require(Clang "${CMAKE_CXX_COMPILER_VERSION}" 14)
endif()
