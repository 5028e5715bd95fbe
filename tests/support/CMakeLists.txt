add_library(stemma_test_support STATIC folder.cc prices.cc texts.cc)
target_link_libraries(stemma_test_support PUBLIC stemma_core)
