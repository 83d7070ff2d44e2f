"""Li's experiments on layered video, with the shared clips: `python -m benchmarks.li`."""

import goldpel
from benchmarks.material import data_files, luma_frames

HALVERS = {
    "Lanczos-3": "scale=lanczos3:factor=1/2:align=cosited",
    "129 degrees": "scale=wavelet:factor=1/2",
    "(9,7)": "scale=wavelet:factor=1/2:angle=180",
}
FULL_SEARCH = {"search": "layered", "halvings": 0}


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


if __name__ == "__main__":
    main()
