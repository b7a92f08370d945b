/* The _threads and _omp libraries only have to exist: their functions are in the main library, which
 * they load. */
typedef int spfft_fftw_companion;
