"""Li's experiments on layered video, with the shared clips: `python -m benchmarks.li`."""

import numpy as np

import goldpel
from benchmarks.layered_coder import bits_saved, rate_and_quality
from benchmarks.material import data_files, luma_frames

HALVERS = {
    "Lanczos-3": "scale=lanczos3:factor=1/2:align=cosited",
    "129 degrees": "scale=wavelet:factor=1/2",
    "(9,7)": "scale=wavelet:factor=1/2:angle=180",
}
FULL_SEARCH = {"search": "layered", "halvings": 0}
STEPS = (96, 64, 40, 24, 16, 10)


def layer(clip: goldpel.Clip, halver: str, halvings: int) -> goldpel.Clip:
    result = goldpel.run(",".join([halver] * halvings), clip) if halvings else clip
    return goldpel.Clip.from_frames(result.format, result)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    paths, clips = data_files("video/*.y4m"), []
    for frames in map(luma_frames, paths):
        format = goldpel.VideoFormat(*frames[0].shape[::-1])
        clips.append(goldpel.Clip.from_frames(format, ([frame] for frame in frames)))
    row("", "", *(path.stem for path in paths))
    for number in (1, 2):
        for name, halver in HALVERS.items():
            layers = (layer(clip, halver, number) for clip in clips)
            scores = (
                goldpel.score_motion(each, range=16 >> number, **FULL_SEARCH) for each in layers
            )
            row(number, name, *(f"{score['psnr']:.2f}" for score in scores))
    for number in (2, 1, 0):
        layers = [layer(clip, HALVERS["129 degrees"], number) for clip in clips]
        searches = {"full search": FULL_SEARCH}
        for way in ("modes", "repeat") * (number < 2):
            searches[way] = {"search": "layered", "halvings": 2 - number, "interpolation": way}
        for name, options in searches.items():
            scores = (goldpel.score_motion(each, range=16 >> number, **options) for each in layers)
            row(number, name, *(f"{score['psnr']:.2f}, {score['bits']:,.0f}" for score in scores))
    for name, clip in zip((path.stem for path in paths), clips, strict=True):
        layers = [layer(clip, HALVERS["129 degrees"], number) for number in range(3)]
        modes, repeat = (
            np.array([rate_and_quality(layers, way, step) for step in STEPS])
            for way in ("modes", "repeat")
        )
        for way, curve in (("modes", modes), ("repeat", repeat)):
            row(name, way, *(f"{bits / 1000:.1f}, {psnr:.2f}" for bits, psnr in curve))
        row(name, "saved", *(f"{share:.0%}" for share in bits_saved(modes, repeat)))


if __name__ == "__main__":
    main()
