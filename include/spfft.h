/* spfft: Fourier transforms compiled for this CPU at first use. MIT licence.
 *
 *   spfft_plan *plan = spfft_create(1024, 0);
 *   spfft_execute(plan, in, out);
 *   spfft_destroy(plan);
 *
 * - in == out works; any other overlap is undefined. A pointer needs only its scalar's alignment.
 * - Planning never touches your arrays. Out of place, the input is never written. No byte outside
 *   the arrays is read or written.
 * - Any thread may call any function, and many threads may execute one plan at once.
 * - With one caller at a time on a single-threaded plan, execute allocates nothing, takes no lock,
 *   makes no system call and logs nothing. Planning and executing fit a 128 KiB stack.
 * - A failure returns NULL or a status, and spfft_last_error() names the cause. The library never
 *   aborts, and prints nothing unasked.
 *
 * File names are in UTF-8 on Windows.
 *
 * Environment: SPFFT_LOG=info|debug|trace, SPFFT_ISA=neon|neon-fcma|avx2|avx512|portable, SPFFT_WISDOM=FILE,
 * SPFFT_SYMBOLS=perf|gdb|all, SPFFT_VERIFY=1. A setting made through this interface wins over its variable. */
#ifndef SPFFT_JIT_H
#define SPFFT_JIT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* To link the static library on Windows, define SPFFT_JIT_STATIC. Our CMake and pkg-config files do. */
#if defined(_WIN32) && defined(SPFFT_JIT_BUILDING) && !defined(SPFFT_JIT_STATIC)
#define SPFFT_JIT_API __declspec(dllexport)
#elif defined(_WIN32) && !defined(SPFFT_JIT_STATIC)
#define SPFFT_JIT_API __declspec(dllimport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define SPFFT_JIT_API __attribute__((visibility("default")))
#else
#define SPFFT_JIT_API
#endif

#define SPFFT_MAX_LENGTH 134217728 /* 2^27 points along one axis */
#define SPFFT_MAX_DIMENSIONS 64    /* axes and batch dimensions together */
#define SPFFT_MAX_THREADS 1024

/* Flags combine with |. 0 is a measured, unscaled, forward transform of interleaved complex floats. */
#define SPFFT_FORWARD 0U        /* sign -1 in the exponent */
#define SPFFT_BACKWARD 1U       /* sign +1 */
#define SPFFT_DOUBLE 2U         /* double instead of float */
#define SPFFT_SPLIT 4U          /* real and imaginary parts in two arrays: use spfft_execute_split */
#define SPFFT_REAL 8U           /* n reals to n/2+1 complex, or back; going back ignores Im of DC and Nyquist */
#define SPFFT_NORMALIZE 16U     /* scale by 1/n */
#define SPFFT_ORTHO 32U         /* scale by 1/sqrt(n), and make the cosine and sine kinds orthonormal */
#define SPFFT_UNORDERED 64U     /* the spectrum is in the order that spfft_spectrum_order gives */
#define SPFFT_ESTIMATE 128U     /* a cost model, not a clock: instant, and the same bits in every run */
#define SPFFT_PATIENT 256U      /* search harder */
#define SPFFT_IN_PLACE 512U     /* always in == out, with any strides; dense real rows are padded, unless split */
#define SPFFT_WISDOM_ONLY 1024U /* fail, rather than search, if there is no wisdom for the problem */
#define SPFFT_QUICK 2048U       /* estimate in microseconds, from passes that are compiled already where they will do */
#define SPFFT_PREFER_WISDOM 4096U /* with SPFFT_ESTIMATE or SPFFT_QUICK: take wisdom instead, if there is some */
#define SPFFT_CENTERED 8192U /* index 0 is the middle of both arrays, along every axis: fftshift(f(ifftshift(x))) */

typedef struct spfft_plan spfft_plan;

typedef enum spfft_status {
  SPFFT_OK = 0,
  SPFFT_BAD_ARGUMENT = 1,
  SPFFT_OUT_OF_MEMORY = 2,
  SPFFT_UNSUPPORTED = 3,
  SPFFT_BAD_FILE = 4,
  SPFFT_INTERNAL_FAULT = 5
} spfft_status;

/* ---- One transform ---- */

/* Any n from 1 to SPFFT_MAX_LENGTH. NULL on failure. Plans for one problem share code and tables.
 * A real transform in place needs an array of 2 * (n/2+1) scalars; under SPFFT_SPLIT, one of n and one of n/2+1. */
SPFFT_JIT_API spfft_plan* spfft_create(size_t n, unsigned flags);

SPFFT_JIT_API spfft_status spfft_execute(const spfft_plan* plan, const void* in, void* out);

/* For SPFFT_SPLIT plans. The real end of a real transform has no imaginary array: pass NULL. */
SPFFT_JIT_API spfft_status spfft_execute_split(const spfft_plan* plan, const void* in_re, const void* in_im,
                                               void* out_re, void* out_im);

SPFFT_JIT_API void spfft_destroy(spfft_plan* plan); /* NULL is fine */

/* One line: the problem, the target, the path and how it was chosen. It lives as long as the plan. */
SPFFT_JIT_API const char* spfft_describe(const spfft_plan* plan);

/* The cause of this thread's latest failure, and the remedy. */
SPFFT_JIT_API const char* spfft_last_error(void);

/* The smallest size at or above n that transforms quickly; 0 if there is none within the limit. */
SPFFT_JIT_API size_t spfft_next_fast_size(size_t n);

/* bins[i] becomes the frequency at index i of the spectrum, along the last axis. `count` is the
 * number of those bins. Forward and backward plans of one size agree. */
SPFFT_JIT_API spfft_status spfft_spectrum_order(const spfft_plan* plan, size_t* bins, size_t count);

/* ---- Shapes and options ---- */

/* Strides count elements of that array: complex numbers, or reals. They may be negative. Leave both
 * 0 for a dense row-major array, in which batch dimensions come before the axes. A batch dimension
 * may be empty: the plan then does nothing, and its arrays may be NULL. */
typedef struct spfft_dimension {
  size_t n;
  int64_t in_stride;
  int64_t out_stride;
} spfft_dimension;

/* Transforms from reals to reals, with FFTW's definitions. */
typedef enum spfft_kind {
  SPFFT_DCT1 = 1,
  SPFFT_DCT2 = 2,
  SPFFT_DCT3 = 3,
  SPFFT_DCT4 = 4,
  SPFFT_DST1 = 5,
  SPFFT_DST2 = 6,
  SPFFT_DST3 = 7,
  SPFFT_DST4 = 8,
  SPFFT_TO_HALF_COMPLEX = 9,
  SPFFT_FROM_HALF_COMPLEX = 10,
  SPFFT_HARTLEY = 11
} spfft_kind;

typedef enum spfft_job {
  SPFFT_TRANSFORM = 0,
  SPFFT_CONVOLVE = 1, /* out[k] = sum of in[j] * kernel[(k - j) mod n] */
  SPFFT_CORRELATE = 2 /* out[k] = sum of in[(j + k) mod n] * conj(kernel[j]) */
} spfft_job;

/* What a forward transform writes for each bin. The last two are one real each. */
typedef enum spfft_output {
  SPFFT_SPECTRUM = 0,
  SPFFT_MAGNITUDE = 1, /* |X|, which does not overflow where it fits */
  SPFFT_POWER = 2      /* |X|^2; no bin is doubled */
} spfft_output;

/* How many edges before it an edge's weight depends on. The default is 1. */
typedef enum spfft_context {
  SPFFT_CONTEXT_DEFAULT = 0,
  SPFFT_CONTEXT_0 = 1,
  SPFFT_CONTEXT_1 = 2,
  SPFFT_CONTEXT_2 = 3
} spfft_context;

/* Must call task(work, i) once for each i below `count`, on any threads, and return when all have. */
typedef void (*spfft_parallel_for)(void* user, size_t count, void (*task)(void* work, size_t index), void* work);

/* Zero it, set `size`, and fill in what you need. Later releases only add fields at the end.
 * Nothing that it points to has to outlive spfft_create_from, except `parallel_user`. */
typedef struct spfft_descriptor {
  size_t size; /* sizeof(spfft_descriptor) */
  unsigned flags;
  spfft_context context;
  size_t rank;                 /* 0 copies */
  const spfft_dimension* axes; /* SPFFT_REAL halves the last one */
  const char* isa;             /* as SPFFT_ISA */
  const char* path;            /* forces a path: the text after "path=" in a description, or all of the description */
  /* The shortest descriptor that is accepted ends here. */
  size_t batch_rank;
  const spfft_dimension* batch;
  const spfft_kind* kinds; /* one for each axis; NULL for a Fourier transform */
  double time_budget;      /* seconds; as they run out, the cost model fills in. 0 for the default */
  const char* wisdom_file; /* as SPFFT_WISDOM */
  const char* symbols;     /* as SPFFT_SYMBOLS */
  spfft_job job;
  unsigned threads;                /* at most this many; 0 is 1 */
  spfft_parallel_for parallel_for; /* instead of the library's own threads */
  void* parallel_user;
  const void* kernel; /* of a convolution: n dense elements, real under SPFFT_REAL, else interleaved complex */
  /* Frames: for a Fourier transform of rank 1. The signal is the input going forward, and the output going backward.
   * Strides count the elements that are really there. Input frames may overlap. */
  const void* window;   /* a real for each point of the signal, which it multiplies */
  size_t signal_length; /* only so many points are read, and the others count as zero; or are written. 0 for n */
  size_t bin_count;     /* only so many bins are written; or are read, and the others count as zero. 0 for all */
  spfft_output output;
} spfft_descriptor;

/* `axes` with a `rank` of 0, or `batch` with a `batch_rank` of 0, is ignored. The plan is made, and a warning goes to
 * the log and to spfft_last_error(). */
SPFFT_JIT_API spfft_plan* spfft_create_from(const spfft_descriptor* descriptor);

/* The same, padded and cropped. Along each axis the input holds only `in_counts` elements, and the others count as
 * zero; the output holds only `out_counts`. Those are the first ones or, under SPFFT_CENTERED, the middle ones. Either
 * list may be NULL, and a count of 0 means all. Strides count the elements that are really there. */
SPFFT_JIT_API spfft_plan* spfft_create_padded(const spfft_descriptor* descriptor, const size_t* in_counts,
                                              const size_t* out_counts);

/* While the calling thread searches for a plan or a job, it calls `check` between measurements. If that returns
 * non-zero, the search is given up: creating fails, and nothing is kept. NULL unsets it. Other threads are not
 * affected. */
typedef int (*spfft_interrupt_check)(void* user);
SPFFT_JIT_API void spfft_set_interrupt_check(spfft_interrupt_check check, void* user);

/* The scalars that an array covers, of which negative strides put `before` below its pointer. */
typedef struct spfft_extent {
  size_t before;
  size_t scalars;
} spfft_extent;

SPFFT_JIT_API spfft_status spfft_array_extents(const spfft_plan* plan, spfft_extent* input, spfft_extent* output);

/* Ends the library's own threads, unless they are at work. They start again when a plan needs them. */
SPFFT_JIT_API spfft_status spfft_stop_threads(void);

/* ---- Your own workspace ---- */

/* A plan owns one workspace; a second caller at the same moment allocates another, unless it brings
 * its own. That may have any alignment and contents. */
SPFFT_JIT_API size_t spfft_workspace_size(const spfft_plan* plan);
SPFFT_JIT_API spfft_status spfft_execute_with(const spfft_plan* plan, const void* in, void* out, void* workspace,
                                              size_t bytes);
SPFFT_JIT_API spfft_status spfft_execute_split_with(const spfft_plan* plan, const void* in_re, const void* in_im,
                                                    void* out_re, void* out_im, void* workspace, size_t bytes);

/* ---- The short-time transform: spectrograms, mel spectra, power spectral densities, and back ---- */

#define SPFFT_MAX_HOP 1099511627776 /* 2^40 */
#define SPFFT_MAX_BANDS 65536

/* How a sample is stored, or each of the two parts of a complex one. */
typedef enum spfft_sample {
  SPFFT_SAMPLE_DEFAULT = 0, /* float, or double under SPFFT_DOUBLE */
  SPFFT_SAMPLE_INT8 = 1,
  SPFFT_SAMPLE_UINT8 = 2,
  SPFFT_SAMPLE_INT16 = 3,
  SPFFT_SAMPLE_INT32 = 4,
  SPFFT_SAMPLE_FLOAT = 5,
  SPFFT_SAMPLE_DOUBLE = 6
} spfft_sample;

/* Where the frames lie. Centring extends the signal by length / 2 samples at each end. */
typedef enum spfft_centering {
  SPFFT_UNCENTERED = 0,    /* frame f starts at sample f * hop, for as long as it fits */
  SPFFT_CENTER_ZEROS = 1,  /* frame f has that sample at its middle */
  SPFFT_CENTER_REFLECT = 2 /* the same, and sample -k is sample k */
} spfft_centering;

typedef enum spfft_detrend { SPFFT_KEEP_MEAN = 0, SPFFT_REMOVE_MEAN = 1 } spfft_detrend;

typedef enum spfft_logarithm {
  SPFFT_LINEAR = 0,
  SPFFT_LN = 1,
  SPFFT_LOG10 = 2,
  SPFFT_DECIBELS = 3 /* 10 log10 of a power, and 20 log10 of a magnitude */
} spfft_logarithm;

typedef enum spfft_layout {
  SPFFT_FRAMES_BY_BINS = 0, /* each frame's bins follow each other */
  SPFFT_BINS_BY_FRAMES = 1, /* each bin has a row, as long as the count of frames that the call is given */
  SPFFT_MEAN_OF_FRAMES = 2  /* Welch's method: the whole signal gives one frame */
} spfft_layout;

/* Zero it, set `size` and `length`, and fill in what you need: 0 leaves a field off. The steps apply in the order of
 * the fields, but the mean over frames is taken before the logarithm. The window, weights and bands are floats, or
 * doubles under SPFFT_DOUBLE. They are copied. */
typedef struct spfft_stft_descriptor {
  size_t size;    /* sizeof(spfft_stft_descriptor) */
  unsigned flags; /* SPFFT_REAL, SPFFT_DOUBLE, SPFFT_BACKWARD for the inverse, and a way to plan */
  /* A sample stands for (stored - offset) * gain. Going backward, integers are rounded and clipped. */
  spfft_sample sample;
  int64_t stride; /* in samples: the number of interleaved channels. 0 is 1 */
  double offset;  /* such as 127.5 for unsigned bytes */
  double gain;    /* such as 1.0 / 32768. 0 is 1 */
  size_t length;  /* samples in a frame */
  size_t hop;     /* samples from one frame to the next. 0 for `length` */
  spfft_centering centering;
  spfft_detrend detrend; /* of each frame, before its window */
  const void* window;    /* `length` reals */
  size_t n;              /* points of the transform: zeros follow the frame. 0 for `length` */
  size_t bin_count;      /* the first so many, of n / 2 + 1 under SPFFT_REAL and of n otherwise. 0 for all */
  spfft_output output;
  const void* weights; /* a real for each bin, which multiplies its output */
  size_t band_count;   /* bands then take the place of bins in the result */
  const void* bands;   /* a row for each band, with a real for each bin. Zeros cost no time */
  spfft_logarithm logarithm;
  double floor;    /* smaller values count as this one. 0 for the smallest normal number */
  double log_gain; /* multiplies the logarithm. 0 is 1 */
  spfft_layout layout;
  size_t piece; /* the samples that a call will usually get, or 0 for many. It is only a hint for speed */
  /* As in spfft_descriptor. */
  unsigned threads;
  spfft_parallel_for parallel_for;
  void* parallel_user;
  const char* isa;
  const char* path;
  const char* wisdom_file;
  double time_budget;
} spfft_stft_descriptor;

/* Going forward, the input is samples and the output frames; under SPFFT_BACKWARD it is the other way round. Every
 * count below is of samples or of frames. The two arrays must not overlap, and an empty one may be NULL. With one
 * caller at a time on a single-threaded object, no call but create allocates, locks or makes a system call. */
typedef struct spfft_stft spfft_stft;

/* NULL on failure. An inverse is refused if its window and hop leave some sample with no weight. */
SPFFT_JIT_API spfft_stft* spfft_stft_create(const spfft_stft_descriptor* descriptor);
SPFFT_JIT_API void spfft_stft_destroy(spfft_stft* stft); /* NULL is fine */

/* One line: the steps, and the plan of a frame. It lives as long as the object. */
SPFFT_JIT_API const char* spfft_stft_describe(const spfft_stft* stft);

/* The bins, or bands, of one frame. */
SPFFT_JIT_API size_t spfft_stft_bins(const spfft_stft* stft);

/* A whole signal, of any length. Many threads may run one object at once. It writes exactly `out_count`, which is
 * usually spfft_stft_run_count. Less cuts the result short; for more, the signal goes on with zeros. */
SPFFT_JIT_API size_t spfft_stft_run_count(const spfft_stft* stft, size_t in_count);
SPFFT_JIT_API spfft_status spfft_stft_run(const spfft_stft* stft, const void* in, size_t in_count, void* out,
                                          size_t out_count);

/* The same for arrays of any layout. The strides count samples, and the reals or complex numbers of frames. */
typedef struct spfft_stft_strides {
  int64_t sample;
  int64_t frame;
  int64_t bin;
} spfft_stft_strides;
SPFFT_JIT_API spfft_status spfft_stft_run_strided(const spfft_stft* stft, const void* in, size_t in_count, void* out,
                                                  size_t out_count, spfft_stft_strides strides);

/* A live signal, in pieces of any size, from one thread at a time. Together they give the bits that one run on one
 * thread gives. Push writes what the piece completes, which is spfft_stft_push_count, and stores that count in
 * `written` unless that is NULL. If `capacity` is less, it fails and takes nothing in. */
SPFFT_JIT_API size_t spfft_stft_push_count(const spfft_stft* stft, size_t in_count);
SPFFT_JIT_API spfft_status spfft_stft_push(spfft_stft* stft, const void* in, size_t in_count, void* out,
                                           size_t capacity, size_t* written);

/* Ends the live signal, so that the next push starts another. It writes exactly `out_count`, as run does: usually
 * spfft_stft_finish_count, or 0 to drop the rest. */
SPFFT_JIT_API size_t spfft_stft_finish_count(const spfft_stft* stft);
SPFFT_JIT_API spfft_status spfft_stft_finish(spfft_stft* stft, void* out, size_t out_count);

/* ---- Linear convolution and correlation, in any rank ---- */

/* Which results there are along an axis of n elements, with a kernel of k. */
typedef enum spfft_mode {
  SPFFT_FULL = 0, /* all n + k - 1 */
  SPFFT_SAME = 1, /* the middle n, which start at (k - 1) / 2 of all */
  SPFFT_VALID = 2 /* the |n - k| + 1 in which the shorter of the two lies within the longer */
} spfft_mode;

/* 0 if n or kernel_n is, and on failure. */
SPFFT_JIT_API size_t spfft_convolved_length(size_t n, size_t kernel_n, spfft_mode mode);

/* Strides count elements, and may be negative. Leave all three 0 for dense row-major arrays, in which batch dimensions
 * come before the axes. Along a batch dimension, `kernel_n` is n for a kernel each, or 0 or 1 for one that they share.
 */
typedef struct spfft_convolver_dimension {
  size_t n;
  size_t kernel_n;
  int64_t in_stride;
  int64_t out_stride;
  int64_t kernel_stride;
} spfft_convolver_dimension;

/* Zero it, set `size`, and fill in what you need. All three arrays are interleaved complex floats, unless the flags say
 * otherwise. */
typedef struct spfft_convolver_descriptor {
  size_t size;    /* sizeof(spfft_convolver_descriptor) */
  unsigned flags; /* SPFFT_REAL, SPFFT_DOUBLE, and a way to plan */
  spfft_mode mode;
  size_t rank;
  const spfft_convolver_dimension* axes;
  const void* kernel; /* it is not kept. If NULL, spfft_convolver_set_kernel must come before the first run */
  spfft_job job;      /* SPFFT_CORRELATE reverses and conjugates the kernel */
  unsigned threads;
  size_t batch_rank;
  const spfft_convolver_dimension* batch;
  const size_t* tile; /* forces the length of the transforms along each axis. NULL, or 0, leaves that to the planner */
  /* As in spfft_descriptor. */
  spfft_parallel_for parallel_for;
  void* parallel_user;
  const char* isa;
  const char* wisdom_file;
  double time_budget;
} spfft_convolver_descriptor;

/* Result i is the sum of in[i - j] * kernel[j], with zeros outside the input. A NaN or an infinity may spread to all of
 * the results. With one caller at a time on a single-threaded object, no call but create allocates or locks. */
typedef struct spfft_convolver spfft_convolver;

/* NULL on failure. If the input or the kernel is empty, so is the output, and the arrays may be NULL. */
SPFFT_JIT_API spfft_convolver* spfft_convolver_create(const spfft_convolver_descriptor* descriptor);
SPFFT_JIT_API void spfft_convolver_destroy(spfft_convolver* convolver); /* NULL is fine */

/* The arrays must not overlap. Many threads may run one object at once. */
SPFFT_JIT_API spfft_status spfft_convolver_run(const spfft_convolver* convolver, const void* in, void* out);

/* Another kernel of the same shape and strides, with no new planning. No run may be under way. */
SPFFT_JIT_API spfft_status spfft_convolver_set_kernel(spfft_convolver* convolver, const void* kernel);

/* One line: the tiles, and their plans. It lives as long as the object. */
SPFFT_JIT_API const char* spfft_convolver_describe(const spfft_convolver* convolver);

/* The memory of the kernel's spectrum and of the workspaces. */
SPFFT_JIT_API size_t spfft_convolver_bytes(const spfft_convolver* convolver);

SPFFT_JIT_API spfft_status spfft_convolver_extents(const spfft_convolver* convolver, spfft_extent* input,
                                                   spfft_extent* kernel, spfft_extent* output);

/* ---- A product with a spectrum: transform, multiply, and transform back ---- */

typedef enum spfft_factors { SPFFT_COMPLEX_FACTORS = 0, SPFFT_REAL_FACTORS = 1 } spfft_factors;

/* Strides count elements, and may be negative. Leave all three 0 for dense row-major arrays, with factors that a batch
 * shares. Otherwise a `factor_stride` of 0 uses the same factors all along the dimension. */
typedef struct spfft_multiplier_dimension {
  size_t n;
  int64_t in_stride;
  int64_t out_stride;
  int64_t factor_stride;
} spfft_multiplier_dimension;

/* Zero it, set `size`, and fill in what you need. */
typedef struct spfft_multiplier_descriptor {
  size_t size;    /* sizeof(spfft_multiplier_descriptor) */
  unsigned flags; /* SPFFT_REAL, SPFFT_DOUBLE, SPFFT_IN_PLACE, and a way to plan */
  spfft_factors factors;
  size_t rank;
  const spfft_multiplier_dimension* axes; /* under SPFFT_REAL, the last has n / 2 + 1 factors */
  size_t batch_rank;
  const spfft_multiplier_dimension* batch;
  /* As in spfft_descriptor. */
  unsigned threads;
  spfft_parallel_for parallel_for;
  void* parallel_user;
  const char* isa;
  const char* path;
  const char* wisdom_file;
  double time_budget;
} spfft_multiplier_descriptor;

/* The inverse transform of the factors times the input's transform, scaled so that factors of 1 give the input back.
 * The promises at the top of this file hold for it as for a plan. */
typedef struct spfft_multiplier spfft_multiplier;

SPFFT_JIT_API spfft_multiplier* spfft_multiplier_create(const spfft_multiplier_descriptor* descriptor);
SPFFT_JIT_API void spfft_multiplier_destroy(spfft_multiplier* multiplier); /* NULL is fine */

/* The factors are in natural order, are read where they lie, and must not overlap the output. in == out works if their
 * strides are the same. */
SPFFT_JIT_API spfft_status spfft_multiplier_run(const spfft_multiplier* multiplier, const void* in, const void* factors,
                                                void* out);

/* As for a plan. */
SPFFT_JIT_API const char* spfft_multiplier_describe(const spfft_multiplier* multiplier);
SPFFT_JIT_API size_t spfft_multiplier_bytes(const spfft_multiplier* multiplier); /* of its workspace */
SPFFT_JIT_API spfft_status spfft_multiplier_extents(const spfft_multiplier* multiplier, spfft_extent* input,
                                                    spfft_extent* factors, spfft_extent* output);

/* ---- A streaming filter ---- */

#define SPFFT_MAX_TAPS 67108864 /* 2^26 */
#define SPFFT_MAX_CHANNELS 1024 /* inputs, and outputs */

/* out[t] is the sum of taps[j] * in[t - j], over all that has come in since the last reset, with no delay. With several
 * channels, each output is the sum of that over the inputs. A filter has state, so only one thread at a time may use
 * it, except through the calls that say "any thread". */
typedef struct spfft_filter spfft_filter;

/* For one channel. Taps and samples are interleaved complex floats, unless the flags hold SPFFT_REAL or SPFFT_DOUBLE;
 * the others that may be given say how to plan. `block` is the count that run will usually get, or 0 if there is none.
 * It is only a hint for speed. The taps are copied. NULL on failure. */
SPFFT_JIT_API spfft_filter* spfft_filter_create(const void* taps, size_t count, size_t block, unsigned flags);

/* The taps from one input to one output. They have the filter's precision, must be finite, and are copied. */
typedef struct spfft_response {
  const void* taps;
  size_t count; /* 0 if the response is absent, which is the same as not listing it */
  size_t input;
  size_t output;
  size_t stride;  /* in taps: the number of interleaved responses. 0 is 1 */
  unsigned flags; /* SPFFT_REAL for real taps on complex samples. Under a filter's SPFFT_REAL, all taps are real */
} spfft_response;

/* Zero it, set `size`, and fill in what you need. */
typedef struct spfft_filter_descriptor {
  size_t size;    /* sizeof(spfft_filter_descriptor) */
  unsigned flags; /* SPFFT_REAL, SPFFT_DOUBLE, and a way to plan */
  size_t inputs;  /* 0 is 1 */
  size_t outputs; /* 0 is 1 */
  const spfft_response* responses;
  size_t response_count;
  size_t max_taps; /* the longest response that it may ever get. 0 for the longest of these */
  size_t block;    /* as for spfft_filter_create */
  /* As in spfft_descriptor. */
  const char* isa;
  const char* wisdom_file;
} spfft_filter_descriptor;

/* For a matrix of channels, or for taps that may grow. NULL on failure. */
SPFFT_JIT_API spfft_filter* spfft_filter_create_from(const spfft_filter_descriptor* descriptor);

/* Another filter in the same state, with any change of taps that is under way. NULL on failure. */
SPFFT_JIT_API spfft_filter* spfft_filter_copy(spfft_filter* filter);
SPFFT_JIT_API void spfft_filter_destroy(spfft_filter* filter); /* NULL is fine */

/* Takes `count` samples of each input, interleaved, and gives as many of each output. Any counts give the same signal,
 * to rounding. in == out works, unless there are more outputs than inputs. It does not allocate, lock or make a system
 * call. It takes denormal numbers as zero, and leaves the thread's floating-point mode as it was. */
SPFFT_JIT_API spfft_status spfft_filter_run(spfft_filter* filter, const void* in, void* out, size_t count);

/* The same, with an array for each channel. Any input may also be an output. */
SPFFT_JIT_API spfft_status spfft_filter_run_planar(spfft_filter* filter, const void* const* in, void* const* out,
                                                   size_t count);

/* Forgets all that has come in, and goes straight to the latest taps. It does not allocate, lock or free. */
SPFFT_JIT_API spfft_status spfft_filter_reset(spfft_filter* filter);

/* A whole new matrix of responses, ready to play. */
typedef struct spfft_taps spfft_taps;

/* Any thread, while the filter runs. It allocates, and frees as spfft_filter_collect does. The result suits this filter
 * and its copies. NULL if a response is too long, or holds a NaN or an infinity; the filter then plays on unchanged. */
SPFFT_JIT_API spfft_taps* spfft_filter_prepare(spfft_filter* filter, const spfft_response* responses, size_t count);
SPFFT_JIT_API void spfft_taps_destroy(spfft_taps* taps); /* those that were not handed over. NULL is fine */

/* Any thread. It does not allocate, lock or free, and on success the filter owns the taps. After `fade_delay` more
 * samples (see spfft_filter_facts), the output moves in a straight line over `fade` samples, from what is then heard to
 * what the new taps would have given all along. A fade may be under way, but the filter holds at most three sets of
 * taps, of which only one is in its delay. Taps beyond that wait their turn, and later ones displace them. */
SPFFT_JIT_API spfft_status spfft_filter_hand_over(spfft_filter* filter, spfft_taps* taps, size_t fade);

/* Makes the fade to the latest taps start with the very next sample. It takes long, and may allocate, so it is not for
 * an audio callback. */
SPFFT_JIT_API spfft_status spfft_filter_catch_up(spfft_filter* filter);

/* Any thread. Frees the taps that no longer play. */
SPFFT_JIT_API spfft_status spfft_filter_collect(spfft_filter* filter);

/* What is fixed at a filter's creation. */
typedef struct spfft_filter_facts {
  size_t size; /* set it to sizeof(spfft_filter_facts) */
  size_t inputs;
  size_t outputs;
  size_t max_taps;
  size_t fade_delay; /* samples from a hand-over to its fade. Over these, the work of starting new taps is spread */
} spfft_filter_facts;

/* Any thread. */
SPFFT_JIT_API spfft_status spfft_filter_read_facts(const spfft_filter* filter, spfft_filter_facts* facts);

/* Any thread. One line: its partitions, its memory, and how long a NaN can stay. It lives as long as the filter. */
SPFFT_JIT_API const char* spfft_filter_describe(const spfft_filter* filter);

/* The samples until the latest taps play alone. */
SPFFT_JIT_API size_t spfft_filter_fade_left(spfft_filter* filter);

/* With spfft_filter_fade_left, these two give a filter's whole state, to store or to carry to a filter of another type.
 * They allocate. The history is the last max_taps - 1 samples of each input, interleaved. */
SPFFT_JIT_API spfft_status spfft_filter_read_history(const spfft_filter* filter, void* samples);

typedef enum spfft_moment { SPFFT_HEARD_NOW = 0, SPFFT_AFTER_FADE = 1 } spfft_moment;

/* Writes one response, in the type of the samples, and stores its length in `count`. `taps` has room for max_taps. */
SPFFT_JIT_API spfft_status spfft_filter_read_taps(spfft_filter* filter, spfft_moment moment, size_t input,
                                                  size_t output, void* taps, size_t* count);

/* ---- The cache ---- */

typedef struct spfft_cache_statistics {
  size_t size; /* set it to sizeof(spfft_cache_statistics) */
  size_t limit_bytes;
  size_t idle_bytes; /* of plans that nobody holds */
  size_t idle_plans;
  size_t live_bytes; /* code and tables */
  size_t live_plans;
  size_t hits;
  size_t misses;
  size_t evictions;
} spfft_cache_statistics;

/* The limit is on plans that nobody holds, 64 MiB at first. None of these affects a live plan. */
SPFFT_JIT_API spfft_status spfft_cache_set_limit(size_t bytes);
SPFFT_JIT_API spfft_status spfft_cache_read(spfft_cache_statistics* statistics);
SPFFT_JIT_API spfft_status spfft_cache_clear(void);

/* ---- Wisdom: measured paths, as text ---- */

/* Good entries load. The others are named in a warning, which goes to the log and to
 * spfft_last_error(); that is empty after a clean import. */
SPFFT_JIT_API spfft_status spfft_wisdom_import(const char* text, size_t bytes);
SPFFT_JIT_API spfft_status spfft_wisdom_import_file(const char* file);

/* Like snprintf: returns the length of the whole text, and writes as much as fits. 0 on failure. */
SPFFT_JIT_API size_t spfft_wisdom_export(char* text, size_t capacity);

/* Merges with what the file holds, atomically. A file that is not wisdom is refused and left alone. */
SPFFT_JIT_API spfft_status spfft_wisdom_export_file(const char* file);

/* The same for one precision, that of `flags`; but the file's entries for this CPU in that precision are replaced,
 * not merged, and a file of ours whose first line is damaged is mended. */
SPFFT_JIT_API spfft_status spfft_wisdom_rewrite_file(const char* file, unsigned flags);

/* After this, as after an import, the next request for any problem is planned afresh. */
SPFFT_JIT_API spfft_status spfft_wisdom_forget(void);

/* ---- The trace ---- */

typedef enum spfft_log_level {
  SPFFT_LOG_DEFAULT = 0, /* as SPFFT_LOG says */
  SPFFT_LOG_OFF = 1,
  SPFFT_LOG_WARNING = 2,
  SPFFT_LOG_INFO = 3,
  SPFFT_LOG_DEBUG = 4,
  SPFFT_LOG_TRACE = 5
} spfft_log_level;

typedef void (*spfft_log_callback)(void* user, spfft_log_level level, const char* line);

/* Without a callback, lines go to stderr. A callback runs on the thread that is planning. */
SPFFT_JIT_API spfft_status spfft_set_log(spfft_log_level level, spfft_log_callback callback, void* user);

#ifdef __cplusplus
}
#endif
#endif
