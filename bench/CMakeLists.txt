find_library(SPFFT_REAL_FFTWF fftw3f)
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64 AND SPFFT_REAL_FFTWF)
  add_executable(spfft_neon_driver EXCLUDE_FROM_ALL neon/driver.c)
  target_link_libraries(spfft_neon_driver PRIVATE spfft::jit ${SPFFT_REAL_FFTWF})
  add_executable(spfft_neon_driver_paper EXCLUDE_FROM_ALL neon/driver.c neon/paper_plan.cpp)
  target_link_libraries(spfft_neon_driver_paper PRIVATE spfft_internals ${SPFFT_REAL_FFTWF})
  add_dependencies(spfft_neon_driver spfft_neon_driver_paper)
endif()

find_package(nlohmann_json CONFIG QUIET)
find_package(spdlog REQUIRED)
if(NOT (APPLE OR (CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_CROSSCOMPILING)) OR NOT nlohmann_json_FOUND)
  return()
endif()

add_executable(spfft_race EXCLUDE_FROM_ALL main.cpp first_use.cpp footprint.cpp frames.cpp jobs.cpp mkl_fast_path.cpp
               ordinary.cpp ordinary_jobs.cpp shapes.cpp short_time.cpp peer_fftw.cpp peer_ipp.cpp peer_mkl.cpp
               peer_spfft.cpp peer_vdsp.cpp peers.cpp planning.cpp race.cpp ../tests/support/reference.cpp)
target_include_directories(spfft_race PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(spfft_race PRIVATE spfft::jit spfft_os_extras spdlog::spdlog nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
target_compile_definitions(spfft_race PRIVATE SPFFT_SYSTEM_LIBRARIES="/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}"
                           SPFFT_INSTALLED_PEERS="${PROJECT_SOURCE_DIR}/build/peers/lib"
                           SPFFT_DROP_IN="${PROJECT_BINARY_DIR}/lib/spfft-jit/fftw3")
set_target_properties(spfft_race PROPERTIES ENABLE_EXPORTS ON)
if(TARGET drop_in)
  add_dependencies(spfft_race drop_in)
endif()
# The product in FFTW's convolution, and the loops around a plain transform, get every advantage.
if(NOT APPLE)
  set(native -march=native)
endif()
if(SPFFT_IS_X86)
  set(widest -mprefer-vector-width=512)
endif()
set_source_files_properties(frames.cpp PROPERTIES COMPILE_OPTIONS "-O3;${native}")
set_source_files_properties(short_time.cpp PROPERTIES COMPILE_OPTIONS "-O3;${native};${widest}")
set_source_files_properties(peer_fftw.cpp PROPERTIES COMPILE_OPTIONS "-O3;${native};-ffast-math")
if(APPLE)
  return()
endif()

add_library(spfft_plan_race STATIC EXCLUDE_FROM_ALL plan_race.cpp)
target_link_libraries(spfft_plan_race PUBLIC spfft_internals spfft_os_extras)

add_executable(spfft_quality EXCLUDE_FROM_ALL quality.cpp)
target_link_libraries(spfft_quality PRIVATE spfft_plan_race)

add_executable(spfft_sampler EXCLUDE_FROM_ALL fit/sampler.cpp)
target_link_libraries(spfft_sampler PRIVATE spfft_plan_race nlohmann_json::nlohmann_json)

find_library(SPFFT_REAL_FFTW_MPI fftw3_mpi)
find_library(SPFFT_REAL_FFTW libfftw3.so.3)
if(TARGET spfft_fftw3_mpi AND SPFFT_REAL_FFTW_MPI)
  # Both of our libraries under another name, or the linker would give one of them FFTW's for the other.
  add_library(spfft_mpi_module MODULE EXCLUDE_FROM_ALL $<TARGET_OBJECTS:spfft_fftw3> $<TARGET_OBJECTS:spfft_fftw3_mpi>)
  target_link_libraries(spfft_mpi_module PRIVATE spfft::jit spfft_os_extras spfft_mpi)
  target_link_options(spfft_mpi_module PRIVATE LINKER:-Bsymbolic)
  set_target_properties(spfft_mpi_module PROPERTIES LINKER_LANGUAGE CXX)
  add_executable(spfft_mpi_race EXCLUDE_FROM_ALL mpi_race.cpp)
  add_dependencies(spfft_mpi_race spfft_mpi_module)
  target_include_directories(spfft_mpi_race PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(spfft_mpi_race PRIVATE ${SPFFT_REAL_FFTW_MPI} ${SPFFT_REAL_FFTW} spfft_mpi spdlog::spdlog ${CMAKE_DL_LIBS})
  target_compile_definitions(spfft_mpi_race PRIVATE SPFFT_MPI_MODULE="$<TARGET_FILE:spfft_mpi_module>")
endif()

add_executable(spfft_filter_calls EXCLUDE_FROM_ALL filter_calls.cpp)
target_include_directories(spfft_filter_calls PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(spfft_filter_calls PRIVATE spfft::jit spdlog::spdlog ${CMAKE_DL_LIBS})

find_library(SPFFT_ZITA zita-convolver)
if(SPFFT_ZITA)
  add_executable(spfft_filter_race EXCLUDE_FROM_ALL filter_race.cpp)
  target_include_directories(spfft_filter_race PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(spfft_filter_race PRIVATE spfft::jit ${SPFFT_ZITA} spdlog::spdlog ${CMAKE_DL_LIBS})
endif()

# For mkl_fft, which cannot be given these in any other way.
add_library(spfft_mkl_fast_path MODULE EXCLUDE_FROM_ALL mkl_fast_path.cpp)
