/* Draws the log-mel features of a sound file's first channel: log_mel IN.wav OUT.pgm
 * They are 80 bands up to 8 kHz, from frames of 25 ms every 10 ms, as speech recognisers take them. Time runs to the
 * right and frequency upwards; white is the loudest, and black 80 dB below. */
#include <math.h>
#include <sndfile.h>
#include <spfft.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { kBands = 80, kZoom = 4 };

static void stop(const char* problem, const char* detail) {
  fprintf(stderr, "%s: %s\n", problem, detail);
  exit(1);
}

static void* zeros(size_t count, size_t size) {
  void* memory = calloc(count + 1, size);
  if (!memory) stop("cannot go on", "out of memory");
  return memory;
}

static spfft_stft* create_log_mel(const SF_INFO* sound) {
  const size_t length = (size_t)sound->samplerate / 40 + 1;
  const size_t n = spfft_next_fast_size(length);
  const size_t bins = n / 2 + 1;
  float* window = zeros(length, sizeof(float));
  for (size_t at = 0; at < length; ++at) window[at] = (float)pow(sin(acos(-1) * (double)at / (double)length), 2);

  /* Triangles that are evenly spaced in log(1 + f / 700 Hz). */
  float* bands = zeros(kBands * bins, sizeof(float));
  const double step = log1p(fmin(8000, sound->samplerate / 2.0) / 700) / (kBands + 1);
  for (size_t bin = 0; bin < bins; ++bin) {
    const double place = log1p((double)bin * sound->samplerate / (double)n / 700) / step;
    for (size_t band = 0; band < kBands; ++band)
      bands[band * bins + bin] = (float)fmax(1 - fabs(place - (double)band - 1), 0);
  }

  spfft_stft* stft = spfft_stft_create(&(spfft_stft_descriptor){.size = sizeof(spfft_stft_descriptor),
                                                                .flags = SPFFT_REAL,
                                                                .sample = SPFFT_SAMPLE_INT16,
                                                                .stride = sound->channels,
                                                                .gain = 1.0 / 32768,
                                                                .length = length,
                                                                .hop = (size_t)sound->samplerate / 100,
                                                                .centering = SPFFT_CENTER_REFLECT,
                                                                .window = window,
                                                                .n = n,
                                                                .output = SPFFT_POWER,
                                                                .band_count = kBands,
                                                                .bands = bands,
                                                                .logarithm = SPFFT_DECIBELS,
                                                                .floor = 1e-10,
                                                                .layout = SPFFT_BINS_BY_FRAMES});
  if (!stft) stop("cannot plan", spfft_last_error());
  free(window);
  free(bands);
  return stft;
}

static void draw(const float* decibels, size_t frames, const char* name) {
  float loudest = -20; /* so that silence is black */
  for (size_t at = 0; at < kBands * frames; ++at) loudest = fmaxf(loudest, decibels[at]);
  FILE* picture = fopen(name, "wb");
  if (!picture) stop("cannot write", name);
  fprintf(picture, "P5 %zu %d 255\n", frames * kZoom, kBands * kZoom);
  for (size_t row = (size_t)kBands * kZoom; row-- > 0;) {
    for (size_t column = 0; column < frames * kZoom; ++column)
      fputc((int)(255 * fmaxf(1 + (decibels[row / kZoom * frames + column / kZoom] - loudest) / 80, 0)), picture);
  }
  if (ferror(picture) || fclose(picture) != 0) stop("cannot write", name);
}

int main(int count, char** arguments) {
  if (count != 3) stop("usage", "log_mel IN.wav OUT.pgm");
  const char* ending = strrchr(arguments[2], '.');
  if (!ending || strcmp(ending, ".pgm") != 0)
    stop("the picture's name must end in .pgm, so as to overwrite no sound", arguments[2]);
  SF_INFO sound = {0};
  SNDFILE* file = sf_open(arguments[1], SFM_READ, &sound);
  if (!file) stop("cannot read the sound", sf_strerror(NULL));
  if ((sound.format & SF_FORMAT_SUBMASK) == SF_FORMAT_FLOAT)
    sf_command(file, SFC_SET_SCALE_FLOAT_INT_READ, NULL, SF_TRUE);
  short* samples = zeros((size_t)sound.frames, (size_t)sound.channels * sizeof(short));
  const size_t length = (size_t)sf_readf_short(file, samples, sound.frames);
  sf_close(file);

  spfft_stft* stft = create_log_mel(&sound);
  const size_t frames = spfft_stft_run_count(stft, length);
  float* features = zeros(frames, kBands * sizeof(float));
  if (spfft_stft_run(stft, samples, length, features, frames) != SPFFT_OK) stop("cannot run", spfft_last_error());
  draw(features, frames, arguments[2]);

  spfft_stft_destroy(stft);
  free(features);
  free(samples);
}
