% Writes the results of fft, fft2, fftn and their inverses to stdout as doubles, each scaled to length 1:
% first those computed in double, then those in single.
rand("seed", 1);
for precision = {"double", "single"}
  for shape = {[1 1], [64 1], [1009 3], [48000 2], [7 256], [300 200], [12 10 9], [32 32 32], [3 4 5 6]}
    real_part = rand(shape{1}) - 0.5;
    for x = {cast(real_part, precision{1}), cast(complex(real_part, rand(shape{1}) - 0.5), precision{1})}
      for transform = {@fft, @ifft, @(x) fft(x, [], 2), @(x) fft(x, 100), @fft2, @ifft2, @fftn, @ifftn}
        y = double(transform{1}(x{1})(:));
        fwrite(stdout, [real(y); imag(y)] / norm(y), "double");
      end
    end
  end
end
