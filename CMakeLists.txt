cmake_minimum_required(VERSION 3.22)
project(spfft-jit VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Fourier transforms compiled for the CPU at first use")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
    # The tests and benchmarks run at -O2. At CMake's own -O3, GCC 12 also warns of overflows that cannot happen.
    if(CMAKE_CXX_FLAGS_RELEASE STREQUAL "-O3 -DNDEBUG")
      set(CMAKE_CXX_FLAGS_RELEASE -O2 CACHE STRING "Flags of the C++ compiler in a release build" FORCE)
    endif()
  endif()
  option(BUILD_TESTING "Build the tests, examples and benchmarks whose dependencies are present" ON)
endif()
option(SPFFT_BUILD_TOOL "Build the spfft tool, if CLI11 and nlohmann_json are present" ${PROJECT_IS_TOP_LEVEL})
option(SPFFT_BUILD_FFTW "Build the FFTW drop-in libraries" ${PROJECT_IS_TOP_LEVEL})
option(SPFFT_BUILD_PYTHON "Build the Python module, with the nanobind and NumPy of Python_EXECUTABLE" OFF)
option(SPFFT_INSTALL "Install the headers, and the files for CMake and pkg-config" ${PROJECT_IS_TOP_LEVEL})
option(SPFFT_WERROR "Treat warnings in the source as errors" OFF)

include(GNUInstallDirs)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# Planning time is the library's own speed, so a parent project with no build type still gets -O2.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND NOT MSVC)
  add_compile_options(-O2)
endif()
if(MSVC)
  # It does not know GCC's attributes and pragmas, which are only hints here.
  add_compile_options(/utf-8 /permissive- /bigobj /wd4068 /wd5030 /D_CRT_SECURE_NO_WARNINGS /DNOMINMAX)
  set(SPFFT_WARNINGS /W3)
else()
  # Designated initialisers leave fields at their defaults on purpose. Indices are signed throughout.
  set(SPFFT_WARNINGS -Wall -Wextra -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers -Wno-psabi
      $<$<BOOL:${SPFFT_WERROR}>:-Werror>)
endif()
# The library is shared unless it is told not to be.
if(DEFINED BUILD_SHARED_LIBS AND NOT BUILD_SHARED_LIBS)
  set(SPFFT_LIBRARY_TYPE STATIC)
else()
  set(SPFFT_LIBRARY_TYPE SHARED)
endif()
# Windows finds a program's DLLs beside it.
if(WIN32 AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()

set(SPFFT_HOW_TO_INSTALL "On Debian or Ubuntu, run\n  sudo apt install g++ libasmjit-dev libspdlog-dev\nand on Fedora\n"
                         "  sudo dnf install gcc-c++ asmjit-devel spdlog-devel\nor add your own to CMAKE_PREFIX_PATH.")
if(SKBUILD)
  # A wheel's settings cannot name the project's folder, and each folder of ours would read a relative path as its own.
  list(TRANSFORM CMAKE_PREFIX_PATH PREPEND ${PROJECT_SOURCE_DIR}/ REGEX "^build/")
endif()
include(jit/asmjit.cmake)
add_subdirectory(jit)
add_subdirectory(src)

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(docs/examples)
  add_subdirectory(bench)
endif()
