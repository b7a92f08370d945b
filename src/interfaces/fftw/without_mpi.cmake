# FFTW's own MPI libraries call into its serial ones, by names that are not public and that we lack. So where ours are not
# installed, `spfft with-fftw` lets the loader find these instead. Each needs a library that does not exist, and whose name
# is the advice: the loader prints that, which it does before any code could run.
add_library(spfft_mpi_advice SHARED companion.c)
set_target_properties(spfft_mpi_advice PROPERTIES NO_SONAME ON)
target_link_options(spfft_mpi_advice PRIVATE
                    "LINKER:-soname=spfft with-fftw needs its own MPI libraries: install libspfft-jit-mpi or build spfft with MPI")

foreach(name fftw3_mpi fftw3f_mpi)
  set(folder spfft-jit/fftw3/without-mpi)
  add_library(spfft_no_${name} SHARED companion.c)
  add_dependencies(drop_in spfft_no_${name})
  add_dependencies(spfft_no_${name} spfft_mpi_advice)
  target_link_options(spfft_no_${name} PRIVATE LINKER:--no-as-needed $<TARGET_FILE:spfft_mpi_advice>)
  set_target_properties(spfft_no_${name} PROPERTIES OUTPUT_NAME ${name} SOVERSION 3 LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/${folder})
  install(TARGETS spfft_no_${name} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/${folder} COMPONENT runtime NAMELINK_SKIP)
endforeach()
