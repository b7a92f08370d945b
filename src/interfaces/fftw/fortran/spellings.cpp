// Compilers add one underscore to a name, or two if it holds one already.
#include "src/interfaces/fftw/fortran/support.hpp"

using namespace spfft::fftw;
using namespace spfft::fftw::fortran;

#define SUBROUTINE(name) FFTW_API void FORTRAN_NAME(name##_)
#include "src/interfaces/fftw/fortran/subroutines.hpp"
#include "src/interfaces/fftw/fortran/thread_subroutines.hpp"
#undef SUBROUTINE

#define SUBROUTINE(name) FFTW_API void FORTRAN_NAME(name##__)
#include "src/interfaces/fftw/fortran/subroutines.hpp"
#include "src/interfaces/fftw/fortran/thread_subroutines.hpp"
#undef SUBROUTINE
