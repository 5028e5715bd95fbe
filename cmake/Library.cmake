# The one library that other programs link: all layers but the command line,
# behind the headers of include/.
add_library(stemma_library STATIC
  $<TARGET_OBJECTS:stemma_core> $<TARGET_OBJECTS:stemma_storage> $<TARGET_OBJECTS:stemma_versioning>)
add_library(stemma::stemma ALIAS stemma_library)
set_target_properties(stemma_library PROPERTIES
  OUTPUT_NAME stemma EXPORT_NAME stemma ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_compile_features(stemma_library PUBLIC cxx_std_20)
target_include_directories(stemma_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(stemma_library
  PUBLIC absl::status absl::statusor
  PRIVATE absl::btree absl::flat_hash_map absl::flat_hash_set absl::node_hash_map absl::str_format
          absl::strings absl::time CapnProto::capnp EXPAT::EXPAT ICU::uc Threads::Threads ZLIB::ZLIB
          rocksdb xxhash zstd ${CMAKE_DL_LIBS})
