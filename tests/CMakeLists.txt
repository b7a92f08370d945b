find_package(doctest CONFIG QUIET)
if(NOT doctest_FOUND)
  message(STATUS "doctest was not found, so there are no tests")
  return()
endif()

add_library(spfft_test_support STATIC support/main.cpp support/oracle.cpp support/reference.cpp)
target_include_directories(spfft_test_support PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(spfft_test_support PUBLIC doctest::doctest)
target_compile_options(spfft_test_support PRIVATE -fcx-limited-range)

add_executable(spfft_tests support/reference_test.cpp api/sizes_test.cpp api/shapes_test.cpp graph/edges_test.cpp)
target_link_libraries(spfft_tests PRIVATE spfft_test_support spfft_internals)
