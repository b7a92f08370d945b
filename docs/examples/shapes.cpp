// The C++ interface: an image there and back on two threads, and the 8 x 8 cosine transforms of its blocks.
#include <iostream>
#include <spfft.hpp>

int main() try {
  constexpr std::size_t kHeight = 240;
  constexpr std::size_t kWidth = 320;
  std::vector<float> image(kHeight * kWidth, 2);
  std::vector<std::complex<float>> spectrum(kHeight * (kWidth / 2 + 1));

  spfft::Descriptor whole{{{kHeight, 0, 0}, {kWidth, 0, 0}}, SPFFT_NORMALIZE};
  whole.threads = 2;
  const spfft::RealPlan<float> plan(whole);
  plan.forward(image, spectrum);
  plan.backward(spectrum, image);

  spfft::Descriptor blocks{{{8, kWidth, kWidth}, {8, 1, 1}}, SPFFT_ORTHO};
  blocks.batch = {{kHeight / 8, 8 * kWidth, 8 * kWidth}, {kWidth / 8, 8, 8}};
  blocks.kinds = {SPFFT_DCT2, SPFFT_DCT2};
  spfft::Plan<float>(blocks).execute(image);

  std::cout << "a block's first coefficient is " << image[8] << '\n';
  return std::abs(image[8] - 16) < 1e-4F ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
