add_executable(stemma
  arguments.cc
  command.cc
  commands/batch.cc
  commands/cat.cc
  commands/commit.cc
  commands/diff.cc
  commands/distance.cc
  commands/edit.cc
  commands/import_git.cc
  commands/import_trace.cc
  commands/locate.cc
  commands/log.cc
  commands/ls.cc
  commands/nearest.cc
  commands/search.cc
  commands/show.cc
  commands/tag.cc
  commands/track.cc
  commands/untrack.cc
  comparing.cc
  context.cc
  estimating.cc
  hit_line.cc
  json_text.cc
  main.cc
  operands.cc
  output.cc
  parser.cc
  terminal.cc
  unified.cc
  versions.cc)

set_source_files_properties(parser.cc PROPERTIES
  COMPILE_DEFINITIONS STEMMA_VERSION="${PROJECT_VERSION}")
set_target_properties(stemma PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(stemma PRIVATE stemma_versioning CLI11::CLI11)
if(STEMMA_STATIC_DEPENDENCIES AND NOT STEMMA_SANITIZE)
  target_link_options(stemma PRIVATE -static-libstdc++ -static-libgcc LINKER:--gc-sections)
endif()
