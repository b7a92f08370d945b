find_package(doctest CONFIG QUIET)
if(NOT doctest_FOUND)
  message(STATUS "The tests are not built: they need doctest-dev")
  return()
endif()
option(SPFFT_SANITIZED "This build has a sanitizer, which owns malloc and mmap" OFF)

# The tests spend their time in the library and the oracle, so only those are optimised.
if(NOT MSVC)
  add_compile_options(-O0)
  set(optimised -O2)
endif()
if(MINGW)
  add_compile_options(-Wa,-mbig-obj)
endif()
find_package(Threads REQUIRED)

if(WIN32)
  set(system windows)
else()
  set(system posix)
endif()
add_library(spfft_oracle STATIC support/arrays.cpp support/filter_case.cpp support/inputs.cpp support/operator_case.cpp support/oracle.cpp support/reference.cpp
            support/stft_case.cpp support/stft_reference.cpp support/stft_trial.cpp support/strided.cpp support/${system}_system.cpp)
set_source_files_properties(support/windows_system.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(spfft_oracle PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_compile_options(spfft_oracle PRIVATE ${optimised})
target_compile_definitions(spfft_oracle PRIVATE SPFFT_JIT_STATIC)  # which links to a DLL too
target_link_libraries(spfft_oracle PUBLIC Threads::Threads)
add_library(spfft_test_main STATIC support/main.cpp)
target_link_libraries(spfft_test_main PUBLIC doctest::doctest spfft_oracle)
target_compile_definitions(spfft_test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS SPFFT_TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")

add_executable(spfft_tests algorithms/edges_test.cpp algorithms/interpreted_test.cpp algorithms/operations_test.cpp
               api/accuracy_test.cpp api/callers_test.cpp api/convolver_test.cpp api/errors_test.cpp api/filter_changes_test.cpp
               api/filter_test.cpp api/frames_test.cpp
               api/memory_test.cpp api/multiplier_test.cpp api/padded_test.cpp
               api/shapes_test.cpp api/sizes_test.cpp api/stft_errors_test.cpp api/stft_test.cpp api/typed_test.cpp
               jit/allocate_test.cpp jit/counts_test.cpp jit/interpreter.cpp jit/pipeline_test.cpp
               jit/random_bodies.cpp jit/schedule_test.cpp jit/shuffle_test.cpp jit/verify_test.cpp
               program/verify_test.cpp model/model_test.cpp
               planner/planner_test.cpp planner/play_off_test.cpp preassembled/preassembled_test.cpp runtime/cache_test.cpp search/search_test.cpp
               support/reference_test.cpp support/verified.cpp wisdom/released_test.cpp wisdom/wisdom_test.cpp)
set_source_files_properties(jit/counts_test.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(jit/interpreter.cpp PROPERTIES COMPILE_OPTIONS "${optimised}")
if(MINGW)
  # Its library's fma rounds twice.
  set_property(SOURCE jit/interpreter.cpp APPEND PROPERTY COMPILE_OPTIONS -mfma -ffp-contract=off)
endif()
target_link_libraries(spfft_tests PRIVATE spfft_test_main spfft_internals)
set(suites every-size sizes accuracy memory edges prime-edges interpreted preassembled shapes frames stft operators filter interface jit lowering model planner threads released wisdom)
if(NOT WIN32)
  target_sources(spfft_tests PRIVATE runtime/fork_test.cpp wisdom/posix_file_test.cpp)
  list(APPEND suites fork)
endif()
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_sources(spfft_tests PRIVATE os/linux_test.cpp)
  list(APPEND suites linux)
endif()
foreach(suite ${suites})
  add_test(NAME ${suite} COMMAND spfft_tests --test-suite=${suite})
endforeach()
set_tests_properties(edges PROPERTIES COST 100)  # the longest starts first

add_executable(spfft_properties properties/draw.cpp properties/draw_filter.cpp properties/draw_operator.cpp properties/draw_stft.cpp properties/hostile_call.cpp properties/lengths.cpp properties/main.cpp
               properties/trial.cpp support/verified.cpp)
target_link_libraries(spfft_properties PRIVATE spfft_oracle spfft_internals)
list(TRANSFORM CMAKE_CROSSCOMPILING_EMULATOR APPEND " " OUTPUT_VARIABLE emulator)
string(JOIN "" emulator ${emulator})
target_compile_definitions(spfft_properties PRIVATE "SPFFT_EMULATOR=\"${emulator}\"")
add_test(NAME properties COMMAND spfft_properties --seed 0)
set_tests_properties(properties PROPERTIES COST 110)

# The emulated core lacks FCMLA, which proves that we run without it. These take one that has it.
if(CMAKE_CROSSCOMPILING_EMULATOR MATCHES "^qemu-aarch64")
  set(with_fcma qemu-aarch64 -cpu max,sve=off,sme=off,pauth=off)
  add_test(NAME fcma COMMAND ${with_fcma} $<TARGET_FILE:spfft_tests> --test-suite=jit,edges,prime-edges,frames,stft,operators,wisdom)
  add_test(NAME fcma-properties COMMAND ${with_fcma} $<TARGET_FILE:spfft_properties> --seed 1)
  set_tests_properties(fcma fcma-properties PROPERTIES COST 105 ENVIRONMENT SPFFT_TEST_FCMA_ONLY=1)
endif()

add_executable(spfft_fuzzer EXCLUDE_FROM_ALL fuzz/parsers.cpp support/verified.cpp)
target_link_libraries(spfft_fuzzer PRIVATE spfft_oracle spfft_internals)
target_link_options(spfft_fuzzer PRIVATE -fsanitize=fuzzer)

# These stand in front of glibc's own functions.
include(CheckSymbolExists)
check_symbol_exists(__GLIBC__ features.h SPFFT_HAS_GLIBC)
if(SPFFT_HAS_GLIBC AND NOT SPFFT_SANITIZED AND SPFFT_LIBRARY_TYPE STREQUAL SHARED)
  add_executable(spfft_host_tests host/interposers.cpp host/memory_test.cpp host/sandbox_test.cpp host/state_test.cpp host/workers_test.cpp)
  target_link_libraries(spfft_host_tests PRIVATE spfft_test_main spfft::jit ${CMAKE_DL_LIBS})
  add_test(NAME host COMMAND spfft_host_tests)

  # Its own make_executable and write_all keep Linux's from being linked.
  add_executable(spfft_apple_tests os/apple_test.cpp ../jit/os/apple/executable.cpp ../jit/os/posix/descriptor.cpp)
  target_compile_definitions(spfft_apple_tests PRIVATE F_SETNOSIGPIPE=73 F_GETNOSIGPIPE=74)
  target_include_directories(spfft_apple_tests PRIVATE os/fake_apple)
  target_link_libraries(spfft_apple_tests PRIVATE spfft_test_main spfft_internals)
  target_link_options(spfft_apple_tests PRIVATE LINKER:--wrap=mmap,--wrap=mprotect,--wrap=fcntl,--wrap=write)
  add_test(NAME apple COMMAND spfft_apple_tests)

  # OpenMP is loaded first, and pins the first thread before the library sees it.
  add_executable(spfft_crowded_host host/crowded_host.c)
  target_link_libraries(spfft_crowded_host PRIVATE spfft::jit -Wl,--no-as-needed -l:libgomp.so.1)
  add_test(NAME crowded-host COMMAND spfft_crowded_host)
  set_tests_properties(crowded-host PROPERTIES ENVIRONMENT OMP_PROC_BIND=true SKIP_RETURN_CODE 77)

  if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
    add_executable(spfft_first_plan host/first_plan.c)
    target_link_libraries(spfft_first_plan PRIVATE spfft::jit Threads::Threads)
    add_test(NAME first-plan COMMAND spfft_first_plan)
    set_tests_properties(first-plan PROPERTIES SKIP_RETURN_CODE 77)
  endif()

  add_executable(spfft_unloading host/unloading.c)
  target_include_directories(spfft_unloading PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(spfft_unloading PRIVATE ${CMAKE_DL_LIBS})
  add_test(NAME unloading COMMAND spfft_unloading $<TARGET_FILE:spfft-jit>)
endif()

if(WIN32 AND NOT MSVC AND SPFFT_LIBRARY_TYPE STREQUAL SHARED)
  add_executable(spfft_windows_tests os/windows_test.cpp)
  target_link_libraries(spfft_windows_tests PRIVATE spfft_test_main spfft_oracle spfft::jit)
  add_library(spfft_plug_in SHARED os/windows_plug_in.cpp)
  target_link_libraries(spfft_plug_in PRIVATE spfft::jit)
  add_dependencies(spfft_windows_tests spfft_plug_in)
  target_compile_definitions(spfft_windows_tests PRIVATE SPFFT_PLUG_IN="$<TARGET_FILE:spfft_plug_in>"
                             SPFFT_DROP_IN="${PROJECT_BINARY_DIR}/lib/spfft-jit/fftw3")
  add_test(NAME windows COMMAND spfft_windows_tests)
endif()

if(TARGET spfft_python)
  add_test(NAME python COMMAND ${Python_EXECUTABLE} -m pytest --quiet -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(python PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python COST 90)
endif()

if(TARGET drop_in)
  add_subdirectory(fftw)
endif()

if(TARGET spfft)
  add_test(NAME tool-plans COMMAND spfft plan 1000,real --estimate)
  set_tests_properties(tool-plans PROPERTIES PASS_REGULAR_EXPRESSION "1000,real,float,forward isa=.*planning took")
endif()
if(TARGET spfft AND TARGET drop_in AND SPFFT_HAS_GLIBC AND NOT CMAKE_CROSSCOMPILING AND NOT SPFFT_SANITIZED)
  add_test(NAME tool COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tool/run $<TARGET_FILE:spfft>)
endif()
