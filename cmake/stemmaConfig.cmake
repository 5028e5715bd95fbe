# Read by find_package(stemma), to define the target stemma::stemma.

# Cap'n Proto's package runs a check that needs C.
enable_language(C)
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(absl)
find_dependency(CapnProto)
find_dependency(EXPAT)
find_dependency(ICU COMPONENTS uc)
find_dependency(ZLIB)
include(${CMAKE_CURRENT_LIST_DIR}/stemmaTargets.cmake)
