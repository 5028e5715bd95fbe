set(CAPNPC_SRC_PREFIX ${PROJECT_SOURCE_DIR})
set(CAPNPC_OUTPUT_DIR ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${CAPNPC_OUTPUT_DIR})
capnp_generate_cpp(schema_sources schema_headers alignments.capnp schema.capnp)

set_source_files_properties(${schema_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_custom_target(stemma_schemas DEPENDS ${schema_headers})

add_library(stemma_storage STATIC
  ${schema_sources}
  alignment_cache.cc
  backup.cc
  band_record.cc
  batch.cc
  catalog.cc
  file_lock.cc
  files.cc
  format_file.cc
  local_store.cc
  open_files.cc
  packed_hex.cc
  path_list.cc
  path_record.cc
  record.cc
  rocks.cc
  rocks_options.cc
  rule_page.cc
  serial.cc
  snapshots.cc
  store_folder.cc
  stored_alignments.cc
  stored_symbols.cc
  symbol_copier.cc
  table_check.cc
  table_merging.cc
  text_block.cc
  transaction.cc
  writer_environment.cc)

add_dependencies(stemma_storage stemma_schemas)
target_include_directories(stemma_storage SYSTEM PRIVATE ${CAPNPC_OUTPUT_DIR})
target_link_libraries(stemma_storage
  PUBLIC stemma_core
  PRIVATE absl::cleanup CapnProto::capnp PkgConfig::libzstd PkgConfig::xxhash ${STEMMA_ROCKSDB})
stemma_precompile(stemma_storage)
