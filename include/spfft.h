/** @file
 * Fourier transforms that are compiled for this CPU at first use. This is the C interface, in C99. MIT licence.
 *
 * Make a plan with spfft_create(), run it with spfft_execute() as often as you like, and free it with spfft_destroy().
 * These promises hold throughout:
 *
 * - Planning never touches your arrays. No byte outside the arrays is read or written.
 * - A pointer needs only the alignment of its scalar.
 * - The output may be the input itself (see spfft_execute()). Any other overlap is undefined. With separate arrays, the
 *   input is never written.
 * - Any thread may call any function, and many threads may execute one plan at once.
 * - With one caller at a time on a single-threaded plan, executing allocates nothing, takes no lock, makes no system
 *   call and logs nothing. Planning and executing fit a stack of 128 KiB.
 * - A failure returns NULL or a status, and spfft_last_error() names the cause. The library never aborts, and prints
 *   nothing unasked.
 * - A setting that is made through this interface wins over its environment variable.
 *
 * File names are in UTF-8 on Windows. */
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

/** @defgroup flags Flags
 * Flags combine with `|`. With none, a plan is a measured, unscaled, forward transform of interleaved complex floats,
 * with its bins in natural order. The *planning flags* are SPFFT_ESTIMATE, SPFFT_PATIENT, SPFFT_WISDOM_ONLY,
 * SPFFT_QUICK and SPFFT_PREFER_WISDOM.
 * @{ */

/** The exponent has the sign -1. This is the default. */
#define SPFFT_FORWARD 0U
/** The exponent has the sign +1. */
#define SPFFT_BACKWARD 1U
/** The arrays hold doubles instead of floats. */
#define SPFFT_DOUBLE 2U
/** Real and imaginary parts lie in two arrays. Run the plan with spfft_execute_split(). */
#define SPFFT_SPLIT 4U
/** Transforms n reals to n/2 + 1 complex bins, or back. Going back ignores the imaginary parts of DC and Nyquist. */
#define SPFFT_REAL 8U
/** Scales the result by 1/n. */
#define SPFFT_NORMALIZE 16U
/** Scales the result by 1/sqrt(n), and makes the cosine and sine transforms orthonormal. */
#define SPFFT_ORTHO 32U
/** Lets the spectrum be in the order that spfft_spectrum_order() gives. That order is bit-reversed for a complex
 * transform along one axis whose length is a power of two from 32768, and otherwise natural. */
#define SPFFT_UNORDERED 64U
/** Chooses the plan by a cost model, without timing anything. The results have the same bits in every run of one
 * release, on one type of CPU with the same caches. */
#define SPFFT_ESTIMATE 128U
/** Considers more plans, and times four times as many. */
#define SPFFT_PATIENT 256U
/** Promises that `in == out` in every call, and makes that work for any strides. Dense real rows are then padded to
 * 2 (n/2 + 1) reals, unless the arrays are split. */
#define SPFFT_IN_PLACE 512U
/** Fails, rather than searches, if there is no wisdom for the problem. */
#define SPFFT_WISDOM_ONLY 1024U
/** Plans in microseconds, from passes that were compiled with the library. The plan runs more slowly. */
#define SPFFT_QUICK 2048U
/** With SPFFT_ESTIMATE or SPFFT_QUICK: takes the plan from wisdom instead, if there is some. */
#define SPFFT_PREFER_WISDOM 4096U
/** Puts index 0 in the middle of both arrays, along every axis: `fftshift(fft(ifftshift(x)))`. */
#define SPFFT_CENTERED 8192U

/** @} @defgroup errors Errors
 * @{ */

/** What a call returns. After a failure, spfft_last_error() has the details. */
typedef enum spfft_status {
  SPFFT_OK = 0,            /**< The call succeeded. */
  SPFFT_BAD_ARGUMENT = 1,  /**< An argument is wrong. */
  SPFFT_OUT_OF_MEMORY = 2, /**< Memory ran out. */
  SPFFT_UNSUPPORTED = 3,   /**< The library or this machine cannot do what was asked. */
  SPFFT_BAD_FILE = 4,      /**< A file cannot be read or written, or is not wisdom. */
  SPFFT_INTERNAL_FAULT = 5 /**< A check inside the library failed. Please report it. */
} spfft_status;

/** Returns the cause of this thread's latest failure, and the remedy. */
SPFFT_JIT_API const char* spfft_last_error(void);

/** @} @defgroup plans One transform
 * @{ */

/** The most points along one axis: 2^27. */
#define SPFFT_MAX_LENGTH 134217728

/** A transform that is ready to run. Plans for one problem share their code and tables. */
typedef struct spfft_plan spfft_plan;

/** Plans a transform of `n` points, from 1 to SPFFT_MAX_LENGTH. Returns NULL on failure.
 *
 * To run a real transform in place, give it an array of 2 (n/2 + 1) reals. Under SPFFT_SPLIT, give it one array of n
 * and one of n/2 + 1. */
SPFFT_JIT_API spfft_plan* spfft_create(size_t n, unsigned flags);

/** Transforms `in` into `out`. `in == out` works for every plan of spfft_create(), and wherever each line of the output
 * lies where its input did. Other layouts are refused in place, unless they were planned with SPFFT_IN_PLACE. */
SPFFT_JIT_API spfft_status spfft_execute(const spfft_plan* plan, const void* in, void* out);

/** Runs a plan that has SPFFT_SPLIT. The real end of a real transform has no imaginary array, so pass NULL for it. */
SPFFT_JIT_API spfft_status spfft_execute_split(const spfft_plan* plan, const void* in_re, const void* in_im,
                                               void* out_re, void* out_im);

/** Frees a plan. NULL is allowed. */
SPFFT_JIT_API void spfft_destroy(spfft_plan* plan);

/** Returns one line with the problem, the instruction set, the path of passes and how that was chosen. The text lives
 * as long as the plan. */
SPFFT_JIT_API const char* spfft_describe(const spfft_plan* plan);

/** Returns the smallest size at or above `n` that transforms quickly, or 0 if there is none within the limit. */
SPFFT_JIT_API size_t spfft_next_fast_size(size_t n);

/** Sets `bins[i]` to the frequency at index i of the spectrum, along the last axis. `count` is the number of bins along
 * that axis. The forward and backward plans of one size have the same order. */
SPFFT_JIT_API spfft_status spfft_spectrum_order(const spfft_plan* plan, size_t* bins, size_t count);

/** @} @defgroup shapes Shapes and options
 * @{ */

/** The most axes and batch dimensions, together. */
#define SPFFT_MAX_DIMENSIONS 64
/** The most threads of one plan. */
#define SPFFT_MAX_THREADS 1024

/** One dimension of the input and the output. A stride counts elements of its array, which are complex numbers or
 * reals, and may be negative. Leave both strides 0 for dense row-major arrays, in which the batch dimensions come
 * before the axes. */
typedef struct spfft_dimension {
  size_t n;           /**< The length. If a batch has 0, the plan does nothing, and its arrays may be NULL. */
  int64_t in_stride;  /**< From one input element to the next. */
  int64_t out_stride; /**< From one output element to the next. */
} spfft_dimension;

/** The transforms from reals to reals. Each has the definition of the FFTW kind that it names. */
typedef enum spfft_kind {
  SPFFT_DCT1 = 1,               /**< REDFT00 */
  SPFFT_DCT2 = 2,               /**< REDFT10 */
  SPFFT_DCT3 = 3,               /**< REDFT01 */
  SPFFT_DCT4 = 4,               /**< REDFT11 */
  SPFFT_DST1 = 5,               /**< RODFT00 */
  SPFFT_DST2 = 6,               /**< RODFT10 */
  SPFFT_DST3 = 7,               /**< RODFT01 */
  SPFFT_DST4 = 8,               /**< RODFT11 */
  SPFFT_TO_HALF_COMPLEX = 9,    /**< R2HC */
  SPFFT_FROM_HALF_COMPLEX = 10, /**< HC2R */
  SPFFT_HARTLEY = 11            /**< DHT */
} spfft_kind;

/** What a plan computes. Its convolution and correlation are circular, along one axis. */
typedef enum spfft_job {
  SPFFT_TRANSFORM = 0, /**< The transform itself. */
  SPFFT_CONVOLVE = 1,  /**< `out[k]` is the sum of `in[j] * kernel[(k - j) mod n]`. */
  SPFFT_CORRELATE = 2  /**< `out[k]` is the sum of `in[(j + k) mod n] * conj(kernel[j])`. */
} spfft_job;

/** What a forward transform writes for each bin X. No bin is doubled. */
typedef enum spfft_output {
  SPFFT_SPECTRUM = 0,  /**< X, a complex number. */
  SPFFT_MAGNITUDE = 1, /**< The real `|X|`. It overflows only if the result does not fit. */
  SPFFT_POWER = 2      /**< The real `|X|^2`. */
} spfft_output;

/** How many of the passes before it run with each pass while the search times it. */
typedef enum spfft_context {
  SPFFT_CONTEXT_DEFAULT = 0, /**< One. */
  SPFFT_CONTEXT_0 = 1,       /**< None: each pass is timed alone. */
  SPFFT_CONTEXT_1 = 2,       /**< One. */
  SPFFT_CONTEXT_2 = 3        /**< Two. */
} spfft_context;

/** Your own thread pool. It must call `task(work, i)` once for each i below `count`, on any threads, and return when
 * all those calls have returned. */
typedef void (*spfft_parallel_for)(void* user, size_t count, void (*task)(void* work, size_t index), void* work);

/** Describes a transform of any shape. Zero it, set `size`, and fill in what you need. Later releases only add fields
 * at the end. Nothing that it points to has to outlive spfft_create_from(), except `parallel_user`.
 *
 * The last four fields are for a Fourier transform of rank 1. There, the *signal* is the input going forward, and the
 * output going backward. Strides count the elements that are really in the arrays. */
typedef struct spfft_descriptor {
  size_t size;                 /**< `sizeof(spfft_descriptor)`. */
  unsigned flags;              /**< Any of the flags. */
  spfft_context context;       /**< For experiments with the search. */
  size_t rank;                 /**< The number of axes. With 0, the plan is a copy. */
  const spfft_dimension* axes; /**< The dimensions that are transformed. SPFFT_REAL halves the last one. */
  const char* isa;             /**< The instruction set, as in the variable `SPFFT_ISA`. */
  const char* path;            /**< Forces a plan: a line from spfft_describe(), or only its text after `path=`. */
  /* The shortest descriptor that is accepted ends here. */
  size_t batch_rank;               /**< The number of batch dimensions. */
  const spfft_dimension* batch;    /**< The dimensions that are looped over. */
  const spfft_kind* kinds;         /**< A real-to-real kind for each axis, or NULL for a Fourier transform. */
  double time_budget;              /**< Seconds of planning, or 0 for the default. What is not timed is estimated. */
  const char* wisdom_file;         /**< A file to take plans from and add them to, as in the variable `SPFFT_WISDOM`. */
  const char* symbols;             /**< Names the code for perf or gdb, as in the variable `SPFFT_SYMBOLS`. */
  spfft_job job;                   /**< A transform, or a circular convolution or correlation with `kernel`. */
  unsigned threads;                /**< The most threads to use. 0 means 1. */
  spfft_parallel_for parallel_for; /**< Runs the plan on your threads, instead of the library's. */
  void* parallel_user;             /**< The first argument of `parallel_for`. */
  const void* kernel;              /**< n dense elements: reals under SPFFT_REAL, and otherwise interleaved complex. */
  const void* window;              /**< A real for each point of the signal, which it multiplies. */
  size_t signal_length; /**< Only so many points are read, and the rest count as zero; or are written. 0 means n. */
  size_t bin_count;     /**< Only so many bins are written; or are read, and the rest count as zero. 0 means all. */
  spfft_output output;  /**< What is written for each bin. Going backward, it must be SPFFT_SPECTRUM. */
} spfft_descriptor;

/** Plans what the descriptor says. Returns NULL on failure.
 *
 * If you set `axes` and forget `rank`, or set `batch` and forget `batch_rank`, those dimensions are ignored. The plan
 * is still made, and a warning goes to the log and to spfft_last_error(). */
SPFFT_JIT_API spfft_plan* spfft_create_from(const spfft_descriptor* descriptor);

/** Like spfft_create_from(), with a padded input or a cropped output. Along each axis the input holds only `in_counts`
 * elements, and the rest count as zero. The output holds only `out_counts`. Those are the first elements or, under
 * SPFFT_CENTERED, the middle ones.
 *
 * Either list may be NULL, and a count of 0 means all. Strides count the elements that are really in the arrays. */
SPFFT_JIT_API spfft_plan* spfft_create_padded(const spfft_descriptor* descriptor, const size_t* in_counts,
                                              const size_t* out_counts);

/** Returns non-zero to give up a search. */
typedef int (*spfft_interrupt_check)(void* user);

/** Lets a user cancel a long search. Whenever the calling thread searches for a plan, it calls `check` between
 * measurements. If that returns non-zero, creating fails, and nothing is kept. NULL removes the check. Other threads
 * are not affected. */
SPFFT_JIT_API void spfft_set_interrupt_check(spfft_interrupt_check check, void* user);

/** The memory that an array covers, counted in floats or doubles. */
typedef struct spfft_extent {
  size_t before;  /**< Those that negative strides put below the array's pointer. */
  size_t scalars; /**< All of them. */
} spfft_extent;

/** Tells how much memory a plan's input and output cover. */
SPFFT_JIT_API spfft_status spfft_array_extents(const spfft_plan* plan, spfft_extent* input, spfft_extent* output);

/** Ends the library's own threads, unless they are at work. They start again when a plan needs them. */
SPFFT_JIT_API spfft_status spfft_stop_threads(void);

/** @} @defgroup workspace Your own workspace
 * A plan owns one workspace. A second caller at the same moment allocates another, unless it brings its own.
 * @{ */

/** Returns the bytes of workspace that one call needs. */
SPFFT_JIT_API size_t spfft_workspace_size(const spfft_plan* plan);

/** Like spfft_execute(), in your workspace. That may have any alignment and any contents. */
SPFFT_JIT_API spfft_status spfft_execute_with(const spfft_plan* plan, const void* in, void* out, void* workspace,
                                              size_t bytes);

/** Like spfft_execute_split(), in your workspace. */
SPFFT_JIT_API spfft_status spfft_execute_split_with(const spfft_plan* plan, const void* in_re, const void* in_im,
                                                    void* out_re, void* out_im, void* workspace, size_t bytes);

/** @} @defgroup stft The short-time transform
 * Spectrograms, mel spectra and power spectral densities, and the way back to a signal.
 *
 * Going forward, the input is samples and the output is frames. Under SPFFT_BACKWARD it is the other way round. Every
 * count is of samples or of frames. The two arrays must not overlap, and an empty one may be NULL. With one caller at a
 * time on a single-threaded object, only creating it allocates, locks or makes a system call.
 * @{ */

/** The longest hop: 2^40 samples. */
#define SPFFT_MAX_HOP 1099511627776
/** The most bands. */
#define SPFFT_MAX_BANDS 65536

/** How a sample is stored, or each of the two parts of a complex one. */
typedef enum spfft_sample {
  SPFFT_SAMPLE_DEFAULT = 0, /**< `float`, or `double` under SPFFT_DOUBLE */
  SPFFT_SAMPLE_INT8 = 1,    /**< `int8_t` */
  SPFFT_SAMPLE_UINT8 = 2,   /**< `uint8_t` */
  SPFFT_SAMPLE_INT16 = 3,   /**< `int16_t` */
  SPFFT_SAMPLE_INT32 = 4,   /**< `int32_t` */
  SPFFT_SAMPLE_FLOAT = 5,   /**< `float` */
  SPFFT_SAMPLE_DOUBLE = 6   /**< `double` */
} spfft_sample;

/** Where the frames lie. Centring extends the signal by `length / 2` samples at each end. */
typedef enum spfft_centering {
  SPFFT_UNCENTERED = 0,    /**< Frame f starts at sample `f * hop`, for as long as a whole frame fits. */
  SPFFT_CENTER_ZEROS = 1,  /**< Frame f has sample `f * hop` at its middle. Zeros extend the signal. */
  SPFFT_CENTER_REFLECT = 2 /**< Centred too, but a reflection extends the signal: sample -k is sample k. */
} spfft_centering;

/** What is subtracted from each frame, before the window. */
typedef enum spfft_detrend {
  SPFFT_KEEP_MEAN = 0,  /**< Nothing. */
  SPFFT_REMOVE_MEAN = 1 /**< The frame's mean. */
} spfft_detrend;

/** The logarithm that is taken of each result. */
typedef enum spfft_logarithm {
  SPFFT_LINEAR = 0,  /**< None. */
  SPFFT_LN = 1,      /**< The natural logarithm. */
  SPFFT_LOG10 = 2,   /**< The logarithm to base 10. */
  SPFFT_DECIBELS = 3 /**< 10 log10 of a power, or 20 log10 of a magnitude. */
} spfft_logarithm;

/** How the frames lie in their array. */
typedef enum spfft_layout {
  SPFFT_FRAMES_BY_BINS = 0, /**< Each frame has a row of bins. */
  SPFFT_BINS_BY_FRAMES = 1, /**< Each bin has a row, as long as the count of frames that the call is given. */
  SPFFT_MEAN_OF_FRAMES = 2  /**< The whole signal gives one frame, the mean of all. This is Welch's method. */
} spfft_layout;

/** Describes a short-time transform. Zero it, set `size` and `length`, and fill in what you need. The steps apply in
 * the order of the fields, except that the mean over frames comes before the logarithm.
 *
 * The window, weights and bands are floats, or doubles under SPFFT_DOUBLE. They are copied. */
typedef struct spfft_stft_descriptor {
  size_t size;               /**< `sizeof(spfft_stft_descriptor)`. */
  unsigned flags;            /**< SPFFT_REAL, SPFFT_DOUBLE, SPFFT_BACKWARD for the inverse, and planning flags. */
  spfft_sample sample;       /**< The type of the samples. Going backward, integers are rounded and clipped. */
  int64_t stride;            /**< From one sample to the next: the number of interleaved channels. 0 means 1. */
  double offset;             /**< A sample stands for `(stored - offset) * gain`. For unsigned bytes, try 127.5. */
  double gain;               /**< For example 1.0 / 32768. 0 means 1. */
  size_t length;             /**< The samples in a frame. */
  size_t hop;                /**< The samples from one frame to the next. 0 means `length`. */
  spfft_centering centering; /**< Where the frames lie. */
  spfft_detrend detrend;     /**< What is subtracted from each frame. */
  const void* window;        /**< `length` reals, or NULL for none. */
  size_t n;                  /**< The points of the transform, to which zeros pad a frame. 0 means `length`. */
  size_t bin_count;          /**< Keeps the first so many bins, of n/2 + 1 under SPFFT_REAL or else n. 0 means all. */
  spfft_output output;       /**< The spectrum, its magnitude or its power. */
  const void* weights;       /**< A real for each bin, which multiplies its output; or NULL. */
  size_t band_count;         /**< The rows of `bands`. If there are any, the result has bands in place of bins. */
  const void* bands;         /**< A matrix with a row for each band and a real for each bin. Zeros cost no time. */
  spfft_logarithm logarithm; /**< The logarithm of the result. */
  double floor;              /**< Smaller values get this one's logarithm. 0 means the smallest normal number. */
  double log_gain;           /**< Multiplies the logarithm. 0 means 1. */
  spfft_layout layout;       /**< How the frames lie. */
  size_t piece;              /**< A hint for speed: the samples that a call will usually get, or 0 for many. */
  unsigned threads;          /**< As in spfft_descriptor. */
  spfft_parallel_for parallel_for; /**< As in spfft_descriptor. */
  void* parallel_user;             /**< As in spfft_descriptor. */
  const char* isa;                 /**< As in spfft_descriptor. */
  const char* path;                /**< As in spfft_descriptor, for the transform of one frame. */
  const char* wisdom_file;         /**< As in spfft_descriptor. */
  double time_budget;              /**< As in spfft_descriptor. */
} spfft_stft_descriptor;

/** A short-time transform, or its inverse, for signals of any length. */
typedef struct spfft_stft spfft_stft;

/** Plans a short-time transform. Returns NULL on failure. An inverse is refused if its window and hop leave some sample
 * with no weight. */
SPFFT_JIT_API spfft_stft* spfft_stft_create(const spfft_stft_descriptor* descriptor);

/** Frees a short-time transform. NULL is allowed. */
SPFFT_JIT_API void spfft_stft_destroy(spfft_stft* stft);

/** Returns one line with the steps and the plan of a frame. The text lives as long as the object. */
SPFFT_JIT_API const char* spfft_stft_describe(const spfft_stft* stft);

/** Returns the number of bins, or of bands, in one frame. */
SPFFT_JIT_API size_t spfft_stft_bins(const spfft_stft* stft);

/** Returns how many frames a whole signal of `in_count` samples has: 0 if it is shorter than one. For an inverse, it
 * returns how many samples `in_count` frames give. */
SPFFT_JIT_API size_t spfft_stft_run_count(const spfft_stft* stft, size_t in_count);

/** Transforms a whole signal, of any length. Many threads may run one object at once.
 *
 * It writes exactly `out_count`, which is usually spfft_stft_run_count(). A smaller count cuts the result short. For a
 * larger one, the signal goes on with zeros. */
SPFFT_JIT_API spfft_status spfft_stft_run(const spfft_stft* stft, const void* in, size_t in_count, void* out,
                                          size_t out_count);

/** The layout of a signal and of its frames. */
typedef struct spfft_stft_strides {
  int64_t sample; /**< From one sample to the next, in samples. */
  int64_t frame;  /**< From one frame to the next, in the reals or complex numbers that frames hold. */
  int64_t bin;    /**< From one bin to the next, in the same unit. */
} spfft_stft_strides;

/** Like spfft_stft_run(), for arrays of any layout. */
SPFFT_JIT_API spfft_status spfft_stft_run_strided(const spfft_stft* stft, const void* in, size_t in_count, void* out,
                                                  size_t out_count, spfft_stft_strides strides);

/** Returns how many frames, or samples, the next spfft_stft_push() of `in_count` will write. */
SPFFT_JIT_API size_t spfft_stft_push_count(const spfft_stft* stft, size_t in_count);

/** Takes in the next piece of a live signal, and writes what that piece completes. It stores the count in `written`,
 * unless that is NULL. If `capacity` is less than spfft_stft_push_count(), it fails and takes nothing in.
 *
 * Pieces may have any size, and come from one thread at a time. Together they give the same bits as spfft_stft_run() of
 * the whole signal on one thread. */
SPFFT_JIT_API spfft_status spfft_stft_push(spfft_stft* stft, const void* in, size_t in_count, void* out,
                                           size_t capacity, size_t* written);

/** Returns how many frames, or samples, the live signal has left to write. */
SPFFT_JIT_API size_t spfft_stft_finish_count(const spfft_stft* stft);

/** Ends the live signal, so that the next push starts another. It writes exactly `out_count`, which is usually
 * spfft_stft_finish_count(), or 0 to drop the rest. */
SPFFT_JIT_API spfft_status spfft_stft_finish(spfft_stft* stft, void* out, size_t out_count);

/** @} @defgroup convolver Linear convolution and correlation
 * @{ */

/** Which results are kept, along an axis of n elements with a kernel of k. */
typedef enum spfft_mode {
  SPFFT_FULL = 0, /**< All n + k - 1. */
  SPFFT_SAME = 1, /**< The middle n, which start at index (k - 1) / 2 of the full result. */
  SPFFT_VALID = 2 /**< The `|n - k| + 1` in which the shorter of the two arrays lies within the longer. */
} spfft_mode;

/** Returns the length of the result along one axis. It is 0 if `n` or `kernel_n` is 0, and on failure. */
SPFFT_JIT_API size_t spfft_convolved_length(size_t n, size_t kernel_n, spfft_mode mode);

/** One dimension of a convolution. Strides count elements, and may be negative. Leave all three 0 for dense row-major
 * arrays, in which the batch dimensions come before the axes. */
typedef struct spfft_convolver_dimension {
  size_t n;              /**< The input's length. */
  size_t kernel_n;       /**< The kernel's length. In a batch: n for a kernel each, or 0 or 1 for a shared kernel. */
  int64_t in_stride;     /**< From one input element to the next. */
  int64_t out_stride;    /**< From one output element to the next. */
  int64_t kernel_stride; /**< From one element of the kernel to the next. */
} spfft_convolver_dimension;

/** Describes a linear convolution, in any rank. Zero it, set `size`, and fill in what you need. All three arrays hold
 * interleaved complex floats, unless the flags say otherwise. */
typedef struct spfft_convolver_descriptor {
  size_t size;                           /**< `sizeof(spfft_convolver_descriptor)`. */
  unsigned flags;                        /**< SPFFT_REAL, SPFFT_DOUBLE, and planning flags. */
  spfft_mode mode;                       /**< Which results are kept. */
  size_t rank;                           /**< The number of axes. */
  const spfft_convolver_dimension* axes; /**< The dimensions that are convolved. */
  const void* kernel; /**< Only its spectrum is kept. If NULL, call spfft_convolver_set_kernel() before running. */
  spfft_job job;      /**< SPFFT_CORRELATE reverses and conjugates the kernel. */
  unsigned threads;   /**< As in spfft_descriptor. */
  size_t batch_rank;  /**< The number of batch dimensions. */
  const spfft_convolver_dimension* batch; /**< The dimensions that are looped over. */
  const size_t* tile; /**< Forces the transforms' length along each axis. NULL, or 0, leaves it to the planner. */
  spfft_parallel_for parallel_for; /**< As in spfft_descriptor. */
  void* parallel_user;             /**< As in spfft_descriptor. */
  const char* isa;                 /**< As in spfft_descriptor. */
  const char* wisdom_file;         /**< As in spfft_descriptor. */
  double time_budget;              /**< As in spfft_descriptor. */
} spfft_convolver_descriptor;

/** A linear convolution: result i is the sum of `in[i - j] * kernel[j]`, with zeros outside the input. A NaN or an
 * infinity may spread to all of the results. With one caller at a time on a single-threaded object, only creating it
 * allocates or locks. */
typedef struct spfft_convolver spfft_convolver;

/** Plans a convolution. Returns NULL on failure. If the input or the kernel is empty, so is the output, and the arrays
 * may be NULL. */
SPFFT_JIT_API spfft_convolver* spfft_convolver_create(const spfft_convolver_descriptor* descriptor);

/** Frees a convolver. NULL is allowed. */
SPFFT_JIT_API void spfft_convolver_destroy(spfft_convolver* convolver);

/** Convolves `in` into `out`, which must not overlap. Many threads may run one object at once. */
SPFFT_JIT_API spfft_status spfft_convolver_run(const spfft_convolver* convolver, const void* in, void* out);

/** Replaces the kernel with another of the same shape and strides, with no new planning. No run may be under way. */
SPFFT_JIT_API spfft_status spfft_convolver_set_kernel(spfft_convolver* convolver, const void* kernel);

/** Returns one line with the tiles and their plans. The text lives as long as the object. */
SPFFT_JIT_API const char* spfft_convolver_describe(const spfft_convolver* convolver);

/** Returns the bytes that the kernel's spectrum and the workspaces take. */
SPFFT_JIT_API size_t spfft_convolver_bytes(const spfft_convolver* convolver);

/** Tells how much memory the three arrays cover. */
SPFFT_JIT_API spfft_status spfft_convolver_extents(const spfft_convolver* convolver, spfft_extent* input,
                                                   spfft_extent* kernel, spfft_extent* output);

/** @} @defgroup multiplier A product with the spectrum
 * @{ */

/** The type of the factors that multiply the spectrum. */
typedef enum spfft_factors {
  SPFFT_COMPLEX_FACTORS = 0, /**< Interleaved complex numbers. */
  SPFFT_REAL_FACTORS = 1     /**< Reals. */
} spfft_factors;

/** One dimension of a multiplier. Strides count elements, and may be negative. Leave all three 0 for dense row-major
 * arrays, with factors that the whole batch shares. */
typedef struct spfft_multiplier_dimension {
  size_t n;              /**< The length. */
  int64_t in_stride;     /**< From one input element to the next. */
  int64_t out_stride;    /**< From one output element to the next. */
  int64_t factor_stride; /**< From one factor to the next. If only this stride is 0, the factors repeat. */
} spfft_multiplier_dimension;

/** Describes a product with the spectrum. Zero it, set `size`, and fill in what you need. */
typedef struct spfft_multiplier_descriptor {
  size_t size;                             /**< `sizeof(spfft_multiplier_descriptor)`. */
  unsigned flags;                          /**< SPFFT_REAL, SPFFT_DOUBLE, SPFFT_IN_PLACE, and planning flags. */
  spfft_factors factors;                   /**< The type of the factors. */
  size_t rank;                             /**< The number of axes. */
  const spfft_multiplier_dimension* axes;  /**< They are transformed. Under SPFFT_REAL the last has n/2 + 1 factors. */
  size_t batch_rank;                       /**< The number of batch dimensions. */
  const spfft_multiplier_dimension* batch; /**< The dimensions that are looped over. */
  unsigned threads;                        /**< As in spfft_descriptor. */
  spfft_parallel_for parallel_for;         /**< As in spfft_descriptor. */
  void* parallel_user;                     /**< As in spfft_descriptor. */
  const char* isa;                         /**< As in spfft_descriptor. */
  const char* path;                        /**< As in spfft_descriptor. */
  const char* wisdom_file;                 /**< As in spfft_descriptor. */
  double time_budget;                      /**< As in spfft_descriptor. */
} spfft_multiplier_descriptor;

/** Transforms an array, multiplies its spectrum by your factors, and transforms it back. It is scaled so that factors
 * of 1 give the input again. It keeps the same promises as a plan. */
typedef struct spfft_multiplier spfft_multiplier;

/** Plans a multiplier. Returns NULL on failure. */
SPFFT_JIT_API spfft_multiplier* spfft_multiplier_create(const spfft_multiplier_descriptor* descriptor);

/** Frees a multiplier. NULL is allowed. */
SPFFT_JIT_API void spfft_multiplier_destroy(spfft_multiplier* multiplier);

/** Runs a multiplier. The factors are in natural order, are read where they lie, and must not overlap the output.
 * `in == out` works when input and output have the same strides. For other layouts, plan with SPFFT_IN_PLACE. */
SPFFT_JIT_API spfft_status spfft_multiplier_run(const spfft_multiplier* multiplier, const void* in, const void* factors,
                                                void* out);

/** Returns one line like that of spfft_describe(). The text lives as long as the object. */
SPFFT_JIT_API const char* spfft_multiplier_describe(const spfft_multiplier* multiplier);

/** Returns the bytes of its workspace. */
SPFFT_JIT_API size_t spfft_multiplier_bytes(const spfft_multiplier* multiplier);

/** Tells how much memory the three arrays cover. */
SPFFT_JIT_API spfft_status spfft_multiplier_extents(const spfft_multiplier* multiplier, spfft_extent* input,
                                                    spfft_extent* factors, spfft_extent* output);

/** @} @defgroup filter The streaming filter
 * @{ */

/** The most taps of one response: 2^26. */
#define SPFFT_MAX_TAPS 67108864
/** The most inputs, and the most outputs. */
#define SPFFT_MAX_CHANNELS 1024

/** A convolution of a live signal, with no delay. `out[t]` is the sum of `taps[j] * in[t - j]`, over all that has come
 * in since the last reset. With several channels, each output is the sum of that over the inputs.
 *
 * A filter has state, so only one thread at a time may use it, except through the calls that say "any thread". */
typedef struct spfft_filter spfft_filter;

/** Makes a filter of one channel, and copies the taps. Returns NULL on failure.
 *
 * Taps and samples are interleaved complex floats, unless the flags hold SPFFT_REAL or SPFFT_DOUBLE. Planning flags may
 * be given too. `block` is a hint for speed: the count that spfft_filter_run() will usually get, or 0 if unknown. */
SPFFT_JIT_API spfft_filter* spfft_filter_create(const void* taps, size_t count, size_t block, unsigned flags);

/** The impulse response from one input of a filter to one output. */
typedef struct spfft_response {
  const void* taps; /**< They have the filter's precision, must be finite, and are copied. */
  size_t count;     /**< The number of taps. A count of 0 is the same as not listing the response. */
  size_t input;     /**< The channel that it reads. */
  size_t output;    /**< The channel that it adds to. */
  size_t stride;    /**< From one tap to the next: the number of interleaved responses. 0 means 1. */
  unsigned flags;   /**< SPFFT_REAL for real taps on complex samples. In a real filter, all taps are real. */
} spfft_response;

/** Describes a filter with several channels, or whose taps may grow. Zero it, set `size`, and fill in what you need. */
typedef struct spfft_filter_descriptor {
  size_t size;                     /**< `sizeof(spfft_filter_descriptor)`. */
  unsigned flags;                  /**< SPFFT_REAL, SPFFT_DOUBLE, and planning flags. */
  size_t inputs;                   /**< The input channels. 0 means 1. */
  size_t outputs;                  /**< The output channels. 0 means 1. */
  const spfft_response* responses; /**< The responses to start with. */
  size_t response_count;           /**< Their number. */
  size_t max_taps;                 /**< The longest response that it may ever get. 0 means the longest of these. */
  size_t block;                    /**< As for spfft_filter_create(). */
  const char* isa;                 /**< As in spfft_descriptor. */
  const char* wisdom_file;         /**< As in spfft_descriptor. */
} spfft_filter_descriptor;

/** Makes the filter that the descriptor says. Returns NULL on failure. */
SPFFT_JIT_API spfft_filter* spfft_filter_create_from(const spfft_filter_descriptor* descriptor);

/** Makes another filter in the same state, with any change of taps that is under way. Returns NULL on failure. */
SPFFT_JIT_API spfft_filter* spfft_filter_copy(spfft_filter* filter);

/** Frees a filter. NULL is allowed. */
SPFFT_JIT_API void spfft_filter_destroy(spfft_filter* filter);

/** Takes `count` samples of each input, interleaved, and gives as many of each output. Any counts give the same signal,
 * to rounding. `in == out` works, unless there are more outputs than inputs.
 *
 * It does not allocate, lock or make a system call. It takes denormal numbers as zero, and leaves the thread's
 * floating-point mode as it was. */
SPFFT_JIT_API spfft_status spfft_filter_run(spfft_filter* filter, const void* in, void* out, size_t count);

/** Like spfft_filter_run(), with an array for each channel. Any input array may also be an output. */
SPFFT_JIT_API spfft_status spfft_filter_run_planar(spfft_filter* filter, const void* const* in, void* const* out,
                                                   size_t count);

/** Forgets all that has come in, and goes straight to the latest taps. It does not allocate, lock or free. */
SPFFT_JIT_API spfft_status spfft_filter_reset(spfft_filter* filter);

/** A whole new set of responses, transformed and ready to play. */
typedef struct spfft_taps spfft_taps;

/** Prepares new taps for this filter and its copies. Any thread may call it, while the filter runs. It allocates, and
 * it frees as spfft_filter_collect() does.
 *
 * Returns NULL if a response is too long, or holds a NaN or an infinity. The filter then plays on unchanged. */
SPFFT_JIT_API spfft_taps* spfft_filter_prepare(spfft_filter* filter, const spfft_response* responses, size_t count);

/** Frees taps that were not handed over. NULL is allowed. */
SPFFT_JIT_API void spfft_taps_destroy(spfft_taps* taps);

/** Gives prepared taps to the filter, which owns them on success. Any thread may call it. It does not allocate, lock or
 * free.
 *
 * The fade starts after `fade_delay` more samples (see spfft_filter_facts). Over `fade` samples, the output then moves
 * in a straight line from what is heard to what the new taps would have given all along.
 *
 * A fade may be under way. The filter holds at most three sets of taps, of which only one is in its delay. Taps beyond
 * that wait their turn, and later ones displace them. */
SPFFT_JIT_API spfft_status spfft_filter_hand_over(spfft_filter* filter, spfft_taps* taps, size_t fade);

/** Makes the fade to the latest taps start with the very next sample. It takes long, and may allocate, so it is not for
 * an audio callback. */
SPFFT_JIT_API spfft_status spfft_filter_catch_up(spfft_filter* filter);

/** Frees the taps that no longer play. Any thread may call it. */
SPFFT_JIT_API spfft_status spfft_filter_collect(spfft_filter* filter);

/** What is fixed when a filter is made. */
typedef struct spfft_filter_facts {
  size_t size;       /**< Set it to `sizeof(spfft_filter_facts)`. */
  size_t inputs;     /**< The input channels. */
  size_t outputs;    /**< The output channels. */
  size_t max_taps;   /**< The longest response that it takes. */
  size_t fade_delay; /**< The samples from a hand-over to its fade. The work of starting taps is spread over them. */
} spfft_filter_facts;

/** Fills in `facts`. Any thread may call it. */
SPFFT_JIT_API spfft_status spfft_filter_read_facts(const spfft_filter* filter, spfft_filter_facts* facts);

/** Returns one line with the filter's partitions, its memory, and how long a NaN can stay in it. The text lives as long
 * as the filter. Any thread may call it. */
SPFFT_JIT_API const char* spfft_filter_describe(const spfft_filter* filter);

/** Returns the number of samples until the latest taps play alone. */
SPFFT_JIT_API size_t spfft_filter_fade_left(spfft_filter* filter);

/** Writes the last `max_taps - 1` samples of each input, interleaved. It allocates.
 *
 * With spfft_filter_read_taps() and spfft_filter_fade_left(), this gives a filter's whole state, to store or to carry
 * to a filter of another type. */
SPFFT_JIT_API spfft_status spfft_filter_read_history(const spfft_filter* filter, void* samples);

/** Which of a fading filter's taps are meant. */
typedef enum spfft_moment {
  SPFFT_HEARD_NOW = 0, /**< The blend that plays at this sample. */
  SPFFT_AFTER_FADE = 1 /**< The latest taps. */
} spfft_moment;

/** Writes one response, in the type of the samples, and stores its length in `count`. `taps` must have room for
 * `max_taps`. It allocates. */
SPFFT_JIT_API spfft_status spfft_filter_read_taps(spfft_filter* filter, spfft_moment moment, size_t input,
                                                  size_t output, void* taps, size_t* count);

/** @} @defgroup cache The cache
 * A destroyed plan stays in the cache, so that planning its problem again is instant. None of these calls affects a
 * plan that you hold.
 * @{ */

/** The state of the cache. */
typedef struct spfft_cache_statistics {
  size_t size;        /**< Set it to `sizeof(spfft_cache_statistics)`. */
  size_t limit_bytes; /**< The limit on `idle_bytes`. */
  size_t idle_bytes;  /**< The memory of the plans that nobody holds. */
  size_t idle_plans;  /**< Their number. */
  size_t live_bytes;  /**< The code and tables of the plans that are held. */
  size_t live_plans;  /**< Their number. */
  size_t hits;        /**< The requests that the cache answered. */
  size_t misses;      /**< The requests that needed a new plan. */
  size_t evictions;   /**< The plans that had to leave. */
} spfft_cache_statistics;

/** Limits the memory of the plans that nobody holds. The limit starts at 64 MiB. */
SPFFT_JIT_API spfft_status spfft_cache_set_limit(size_t bytes);

/** Fills in `statistics`. */
SPFFT_JIT_API spfft_status spfft_cache_read(spfft_cache_statistics* statistics);

/** Frees the plans that nobody holds. */
SPFFT_JIT_API spfft_status spfft_cache_clear(void);

/** @} @defgroup wisdom Wisdom
 * Wisdom is the outcome of measured searches, as text. A later run that imports it has nothing to measure.
 * @{ */

/** Loads the good entries of `text`. The others are named in a warning, which goes to the log and to
 * spfft_last_error(). After a clean import, spfft_last_error() is empty. */
SPFFT_JIT_API spfft_status spfft_wisdom_import(const char* text, size_t bytes);

/** Like spfft_wisdom_import(), from a file. */
SPFFT_JIT_API spfft_status spfft_wisdom_import_file(const char* file);

/** Works like `snprintf`: writes as much of the wisdom as fits, and returns its whole length. Returns 0 on failure. */
SPFFT_JIT_API size_t spfft_wisdom_export(char* text, size_t capacity);

/** Merges the wisdom with what the file holds, atomically. A file that is not wisdom is refused and left alone. */
SPFFT_JIT_API spfft_status spfft_wisdom_export_file(const char* file);

/** Saves the wisdom of one precision, that of `flags`. The file's entries for this CPU in that precision are replaced,
 * not merged. A wisdom file whose first line is damaged is mended. */
SPFFT_JIT_API spfft_status spfft_wisdom_rewrite_file(const char* file, unsigned flags);

/** Forgets all wisdom. After this, as after an import, the next request for any problem is planned afresh. */
SPFFT_JIT_API spfft_status spfft_wisdom_forget(void);

/** @} @defgroup log The trace
 * @{ */

/** How much the planner tells. Each level adds to the one before. */
typedef enum spfft_log_level {
  SPFFT_LOG_DEFAULT = 0, /**< As the variable `SPFFT_LOG` says. */
  SPFFT_LOG_OFF = 1,     /**< Nothing. */
  SPFFT_LOG_WARNING = 2, /**< Wisdom that was not used or not saved, and a fall back to the portable engine. */
  SPFFT_LOG_INFO = 3,    /**< One line for each plan, cache hits too. */
  SPFFT_LOG_DEBUG = 4,   /**< The cost model in use, every timing with its context, the winner and the runners-up. */
  SPFFT_LOG_TRACE = 5    /**< The intermediate code and the disassembly of each pass. */
} spfft_log_level;

/** Receives one line of the trace, on the thread that is planning. */
typedef void (*spfft_log_callback)(void* user, spfft_log_level level, const char* line);

/** Sets the level of the trace, and where it goes. If `callback` is NULL, lines go to stderr. */
SPFFT_JIT_API spfft_status spfft_set_log(spfft_log_level level, spfft_log_callback callback, void* user);

/** @} */

#ifdef __cplusplus
}
#endif
#endif
