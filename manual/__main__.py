import argparse

parser = argparse.ArgumentParser("python -m manual", description="Make parts of the manual again.")
parser.add_argument(
    "part",
    choices=("figures", "reference"),
    help="the pictures and block diagrams, or the generated pages and tables",
)

if parser.parse_args().part == "figures":
    from manual.diagrams import draw_diagrams
    from manual.figures import draw_figures

    draw_diagrams()
    draw_figures()
else:
    from manual.reference import write_reference

    write_reference()
