# `cmake --install`, and `cpack` for two Debian packages of the same files:
# stemma for the program, and libstemma-dev for the library.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/stemma)
write_basic_package_version_file(stemmaConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS stemma COMPONENT program)
install(TARGETS stemma_library EXPORT stemmaTargets COMPONENT library)
install(DIRECTORY include/stemma TYPE INCLUDE COMPONENT library)
install(EXPORT stemmaTargets NAMESPACE stemma:: DESTINATION ${package_folder} COMPONENT library)
install(FILES cmake/stemmaConfig.cmake ${PROJECT_BINARY_DIR}/stemmaConfigVersion.cmake
        DESTINATION ${package_folder} COMPONENT library)

# The program writes its own manual and completions.
set(generated ${PROJECT_BINARY_DIR}/generated)
add_custom_command(OUTPUT ${generated}/stemma.1 ${generated}/stemma.bash DEPENDS stemma
  COMMAND stemma man > ${generated}/stemma.1
  COMMAND stemma completion bash > ${generated}/stemma.bash)
add_custom_target(stemma_manual ALL DEPENDS ${generated}/stemma.1)
install(FILES ${generated}/stemma.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT program)
install(FILES ${generated}/stemma.bash RENAME stemma
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT program)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Stemma project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Versioned documents with exact, fast edit distances")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_STRIP_FILES ON)

set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME stemma)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "The command-line program.")
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION vcs)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
# No scan finds these: `import git` runs git, and libzip is loaded when needed.
string(REPLACE ".so." "" libzip_package ${STEMMA_LIBZIP})
set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS "git (>= 1:2.31), ${libzip_package}")

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libstemma-dev)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The C++ library, with its header.")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
# The library is an archive, so its users link these themselves.
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS
    "libabsl-dev, libcapnp-dev, capnproto, libexpat1-dev, libicu-dev, librocksdb-dev, libxxhash-dev, ${libzip_package}, libzstd-dev, zlib1g-dev")
include(CPack)
