cmake_minimum_required(VERSION 3.22)
project(drafts LANGUAGES CXX)

# With -DSTEMMA_URL=..., Stemma is fetched and built. Otherwise it is installed.
if(STEMMA_URL)
  include(FetchContent)
  FetchContent_Declare(stemma GIT_REPOSITORY ${STEMMA_URL} GIT_TAG main)
  FetchContent_MakeAvailable(stemma)
else()
  find_package(stemma 0.1 REQUIRED)
endif()

add_executable(drafts drafts.cc)
target_link_libraries(drafts PRIVATE stemma::stemma)
