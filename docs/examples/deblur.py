"""Sharpens a picture that is out of focus, by Richardson and Lucy's method: python deblur.py IN.png OUT.png RADIUS

RADIUS is that of the disc into which the lens has spread each point, in pixels. It needs `pip install pillow`.
"""

import pathlib
import sys

import numpy
import spfft_jit
from numpy.typing import NDArray
from PIL import Image

Picture = NDArray[numpy.float32]


def disc(radius: int) -> Picture:
    y, x = numpy.ogrid[-radius : radius + 1, -radius : radius + 1]
    inside = x * x + y * y <= radius * radius
    return numpy.asarray(inside / inside.sum(), numpy.float32)


def deblur(blurred: Picture, lens: Picture, rounds: int = 60) -> Picture:
    """`blurred` is colours by rows by columns. The scene reaches beyond the picture, since the lens sees that far."""
    colours, rows, columns = blurred.shape
    scene = numpy.full((colours, rows + len(lens) - 1, columns + len(lens) - 1), blurred.mean(), numpy.float32)
    through_lens = spfft_jit.Convolver(scene.shape, lens, "valid")
    back_to_scene = spfft_jit.Convolver(blurred.shape, lens, "full", correlate=True)
    seen_share = back_to_scene(numpy.ones_like(blurred)).clip(min=1e-3)
    for _ in range(rounds):
        scene *= back_to_scene(blurred / through_lens(scene).clip(min=1e-3)) / seen_share
    margin = len(lens) // 2
    return scene[:, margin:-margin, margin:-margin]


if __name__ == "__main__":
    if len(sys.argv) != 4 or not sys.argv[3].isdecimal() or not 1 <= int(sys.argv[3]) <= 500:
        sys.exit("usage: python deblur.py IN.png OUT.png RADIUS, with a radius from 1 to 500")
    source, target = map(pathlib.Path, sys.argv[1:3])
    try:
        if target.exists() and target.samefile(source):
            sys.exit("the output would overwrite the input")
        colours = numpy.asarray(Image.open(source).convert("RGB"), numpy.float32).transpose(2, 0, 1).copy()
        sharp = deblur(colours, disc(int(sys.argv[3])))
        Image.fromarray(sharp.transpose(1, 2, 0).round().clip(0, 255).astype(numpy.uint8)).save(target)
    except (OSError, ValueError) as error:
        sys.exit(str(error))
